-- Macros that read one cell. Each tries a cheap test for the plain form first.

{% macro listed(values) %}({{ values | map("literal") | join(", ") }}){% endmacro %}

{% macro trimmed(cell) -%}
regexp_replace({{ cell }}, '^[\x00-\x20\p{Z}\x{FEFF}\x{200B}]+|[\x00-\x20\p{Z}\x{FEFF}\x{200B}]+$', '', 'g')
{%- endmacro %}

{# Without case, spaces, hyphens, and the = and quotes that keep a spreadsheet from making a number. #}
{% macro bare_pin(cell) -%}
upper(regexp_replace({{ cell }}, '^\s*=|[\x00-\x20"''\p{Z}\p{Pd}\x{2212}\x{FEFF}\x{200B}\x{AD}]', '', 'g'))
{%- endmacro %}

{# Of a bare PIN: it went through a number that has no room for all its digits. #}
{% macro is_rounded(pin) -%}
regexp_matches({{ pin }}, '^([0-9]+[.,][0-9]+E\+?[0-9]{1,3}|[0-9]+E\+[0-9]{1,3}|[0-9]{16,}\.0)$')
{%- endmacro %}

{# Of a bare PIN: without what a numeric cell adds. #}
{% macro unformatted_pin(pin, markers) -%}
CASE
  WHEN {{ pin }} IN {{ listed(markers) }} THEN NULL
  WHEN NOT (contains({{ pin }}, '.') OR contains({{ pin }}, ',')) THEN {{ pin }}
  WHEN regexp_matches({{ pin }}, '^[0-9]{1,3}((,[0-9]{3})+(\.00?)?|(\.[0-9]{3})+(,00?)?)$')
    THEN regexp_replace({{ pin }}, '[.,]00?$|[.,]', '', 'g')
  WHEN regexp_matches({{ pin }}, '^[0-9]+[.,]0+$') THEN regexp_extract({{ pin }}, '^([0-9]+)', 1)
  ELSE {{ pin }}
END
{%- endmacro %}

{% macro text(cell, markers, spellings) -%}
{% set tidy = "replace(" ~ trimmed(cell) ~ ", '\u00a0', ' ')" %}
CASE
{% if spellings %}
  WHEN {{ cell }} IN {{ listed(spellings.values() | unique(true)) }} THEN {{ cell }}
{% endif %}
  WHEN length({{ cell }}) = 2 AND NOT regexp_matches({{ cell }}, '[^0-9A-Z]')
    AND {{ cell }} NOT IN {{ listed(markers) }} THEN {{ cell }}
{% if spellings %}
  WHEN {{ tidy }} IN {{ listed(spellings) }} THEN CASE {{ tidy }}
    {% for written, meant in spellings.items() %}WHEN {{ written | literal }} THEN {{ meant | literal }} {% endfor %}END
{% endif %}
  WHEN upper({{ tidy }}) IN {{ listed(markers) }} THEN NULL
  WHEN regexp_matches({{ cell }}, '^\s*-?[0-9]+\.0\s*$') THEN regexp_extract({{ cell }}, '(-?[0-9]+)', 1)
  ELSE {{ tidy }}
END
{%- endmacro %}

{# A cast alone would take 16-01-02 for the year 16, and "epoch" for 1970. #}
{% macro plain_date(cell) -%}
CASE WHEN {{ cell }} >= '1800' AND {{ cell }} < '2200' THEN CASE
  WHEN {{ cell }} LIKE '____-__-__' THEN TRY_CAST({{ cell }} AS DATE)
  WHEN regexp_matches({{ cell }}, '^[0-9]{4}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:') THEN TRY_CAST(left({{ cell }}, 10) AS DATE)
END END
{%- endmacro %}

{# Without weekday and time of day, so that few distinct values remain. The date stays as written. #}
{% macro without_time(cell) -%}
regexp_replace(
  upper({{ trimmed(cell) }}),
  '^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +|(,? +|[T:])[0-9]{1,2}:[0-9]{2}[0-9:.,]* ?([AP]M)? ?(Z|UTC|GMT)?([+-][0-9:]+)?$|-[0-9]{2}\.[0-9]{2}\.[0-9]{2}\.[0-9]{6}$',
  '', 'g')
{%- endmacro %}

{% macro plain_year(cell) -%}
CASE WHEN length({{ cell }}) = 4 AND TRY_CAST({{ cell }} AS SMALLINT) BETWEEN 1800 AND 2199
  THEN TRY_CAST({{ cell }} AS SMALLINT) END
{%- endmacro %}

{# Not 1.500, which may be fifteen hundred, nor the "nan" and "inf" that a cast would take. #}
{% macro plain_number(cell) -%}
CASE WHEN regexp_matches({{ cell }}, '^-?[0-9]{1,30}(\.[0-9]{1,2}|\.[0-9]{4,}|(\.[0-9]+)?E0)?$')
  THEN TRY_CAST({{ cell }} AS DOUBLE) END
{%- endmacro %}

{% macro plain_sex(cell, sexes) -%}
CASE {{ cell }} {% for code, sex in sexes.items() %}WHEN {{ code | literal }} THEN '{{ sex }}' {% endfor %}END
{%- endmacro %}
