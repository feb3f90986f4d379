-- Macros that read one cell. Each tries a cheap test for the plain form first.

{# Not IN: DuckDB makes a long IN list a join, which works out `value` for every row, whatever
   the CASE around it. #}
{% macro among(value, values) -%}
list_contains([{{ values | map("literal") | join(", ") }}], {{ value }})
{%- endmacro %}

{% macro trimmed(cell) -%}
regexp_replace({{ cell }}, '^[\x00-\x20\p{Z}\x{FEFF}\x{200B}]+|[\x00-\x20\p{Z}\x{FEFF}\x{200B}]+$', '', 'g')
{%- endmacro %}

{% macro is_plain_pin(cell, markers) -%}
regexp_matches({{ cell }}, '^[0-9A-Z]+$')
{%- if markers | select("ge", "0") | select("lt", "A") | list %} AND NOT {{ among(cell, markers) }}
{%- else %} AND ({{ cell }} < 'A' OR NOT {{ among(cell, markers) }}){% endif %}
{%- endmacro %}

{# Without case, spaces, hyphens, and the = and quotes that keep a spreadsheet from making a number. #}
{% macro bare_pin(cell) -%}
upper(regexp_replace({{ cell }}, '^\s*=|[\x00-\x20"''\p{Z}\p{Pd}\x{2212}\x{FEFF}\x{200B}\x{AD}]', '', 'g'))
{%- endmacro %}

{# Of a bare PIN: it went through a number that has no room for all its digits. #}
{% macro is_rounded(pin) -%}
regexp_matches({{ pin }}, '^([0-9]+[.,][0-9]+E\+?[0-9]{1,3}|[0-9]+E\+[0-9]{1,3}|[0-9]{16,}\.0)$')
{%- endmacro %}

{# Of a bare PIN: without what a numeric cell adds, and with full-width digits as plain ones. #}
{% macro unformatted_pin(pin, markers) -%}
CASE
  WHEN {{ among(pin, markers) }} THEN NULL
  WHEN {{ pin }} >= '０' THEN translate({{ pin }}, '０１２３４５６７８９', '0123456789')
  WHEN NOT (contains({{ pin }}, '.') OR contains({{ pin }}, ',')) THEN {{ pin }}
  WHEN regexp_matches({{ pin }}, '^[0-9]{1,3}((,[0-9]{3})+(\.00?)?|(\.[0-9]{3})+(,00?)?)$')
    THEN regexp_replace({{ pin }}, '[.,]00?$|[.,]', '', 'g')
  WHEN regexp_matches({{ pin }}, '^[0-9]+[.,]0+$') THEN regexp_extract({{ pin }}, '^([0-9]+)', 1)
  ELSE {{ pin }}
END
{%- endmacro %}

{# It begins and ends with a letter or digit, and is neither 7.0 nor a marker. #}
{% macro is_plain_text(cell, markers) -%}
(regexp_matches({{ cell }}, '^[0-9A-Za-z]([ -\-/-~]*[0-9A-Za-z])?$')
{% for marker in markers if marker[:1].isalnum() %}
  AND (length({{ cell }}) <> {{ marker | length }} OR upper({{ cell }}) <> {{ marker | literal }})
{% endfor %}
)
{%- endmacro %}

{# The `commonest` values are judged once, as constants, and not in each row. #}
{% macro text(cell, markers, spellings, commonest) -%}
{% set tidy = "replace(" ~ trimmed(cell) ~ ", '\u00a0', ' ')" %}
CASE
  WHEN {% for value in commonest | map("literal") %}({{ cell }} = {{ value }} AND {{ is_plain_text(value, markers) }}) OR {% endfor %}
    {{ is_plain_text(cell, markers) }} THEN {{ cell }}
{% for written, meant in spellings.items() %}
  WHEN lower({{ tidy }}) = lower({{ written | literal }}) THEN {{ meant | literal }}
{% endfor %}
  WHEN {{ among("upper(%s)" % tidy, markers) }} THEN NULL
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
CASE WHEN regexp_matches({{ cell }}, '^[0-9][-/.0-9A-Z]{0,10}$') THEN {{ cell }} ELSE regexp_replace(
  upper({{ trimmed(cell) }}),
  '^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +|(,? +|[T:])[0-9]{1,2}:[0-9]{2}[0-9:.,]* ?([AP]M)? ?(Z|UTC|GMT)?([+-][0-9:]+)?$|-[0-9]{2}\.[0-9]{2}\.[0-9]{2}\.[0-9]{6}$',
  '', 'g') END
{%- endmacro %}

{% macro plain_year(cell) -%}
CASE WHEN length({{ cell }}) = 4 AND TRY_CAST({{ cell }} AS SMALLINT) BETWEEN 1800 AND 2199
  THEN TRY_CAST({{ cell }} AS SMALLINT) END
{%- endmacro %}

{# Not 1.500, which may be fifteen hundred, nor the "nan" and "inf" that a cast would take.
   A column that seems `whole` gets a quicker test first. #}
{% macro plain_number(cell, whole) -%}
CASE WHEN {{ ("CAST(TRY_CAST(%s AS INTEGER) AS VARCHAR) = %s OR" % (cell, cell)) if whole }}
  regexp_matches({{ cell }}, '^-?[0-9]{1,30}(\.[0-9]{1,2}|\.[0-9]{4,}|(\.[0-9]+)?E0)?$')
  THEN TRY_CAST({{ cell }} AS DOUBLE)
  WHEN regexp_matches({{ cell }}, '^-?[0-9]{1,30},[0-9]{1,2}$')
  THEN TRY_CAST(replace({{ cell }}, ',', '.') AS DOUBLE) END
{%- endmacro %}

{% macro plain_sex(cell, sexes) -%}
CASE {{ cell }} {% for code, sex in sexes.items() %}WHEN {{ code | literal }} THEN '{{ sex }}' {% endfor %}END
{%- endmacro %}
