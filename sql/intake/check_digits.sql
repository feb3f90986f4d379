-- Macros that test the check digit of a normalised PIN.

{% macro digit(pin, position) %}(ascii(substr({{ pin }}, {{ position }}, 1)) - 48){% endmacro %}

{# Ireland: weights 8 to 2, and 9 for a second letter from the range of 2013, modulo 23. #}
{% macro ppsn(pin) -%}
CASE WHEN regexp_matches({{ pin }}, '^[0-9]{7}[A-W][ABHWTX]?$') THEN
  ({% for position in range(1, 8) %}{{ 9 - position }} * {{ digit(pin, position) }} + {% endfor %}
    9 * CASE substr({{ pin }}, 9, 1) WHEN 'A' THEN 1 WHEN 'B' THEN 2 WHEN 'H' THEN 8 ELSE 0 END) % 23
  = (ascii(substr({{ pin }}, 8, 1)) - 64) % 23
ELSE FALSE END
{%- endmacro %}

{# The Netherlands: weights 9 to 2 and -1, modulo 11. Leading zeros may be left out. #}
{% macro bsn(pin) -%}
{% set padded = "lpad(" ~ pin ~ ", 9, '0')" %}
CASE WHEN regexp_matches({{ pin }}, '^[0-9]{1,9}$') AND regexp_matches({{ pin }}, '[1-9]') THEN
  ({% for position in range(1, 9) %}{{ 10 - position }} * {{ digit(padded, position) }} + {% endfor %}
    10 * {{ digit(padded, 9) }}) % 11 = 0
ELSE FALSE END
{%- endmacro %}

{# Every second digit from the right is doubled and its digits added; the sum ends in 0. #}
{% macro luhn(pin) -%}
CASE WHEN NOT regexp_matches({{ pin }}, '^[0-9]{1,32}$') THEN FALSE
{% for digits in (10, 16, 32) %}
{% set padded = "lpad(" ~ pin ~ ", " ~ digits ~ ", '0')" %}
  WHEN length({{ pin }}) <= {{ digits }} THEN (0
  {% for position in range(1, digits, 2) %}
    + ascii(substr('0246813579', {{ digit(padded, position) }} + 1, 1)) - 48 + {{ digit(padded, position + 1) }}
  {% endfor %}
  ) % 10 = 0
{% endfor %}
END
{%- endmacro %}
