-- The records again, with the values that were not plain read in their settled forms.
{% import "intake/cells.sql" as read %}
{% import "intake/numbers.sql" as number %}
WITH signed AS (
  SELECT
    {{ "rowid AS record_number," if ordered }} *
{% for name in decimal_commas %}
    , CASE WHEN {{ name }}_raw IS NOT NULL AND NOT {{ read.among("upper(%s)" % read.trimmed(name ~ "_raw"), markers) }}
        THEN {{ number.signed(name ~ "_raw") }} END AS {{ name }}_signed
{% endfor %}
  FROM {{ table }}
),

digits AS (
  SELECT
    *
{% for name in decimal_commas %}
    , {{ number.unsigned(name ~ "_signed") }} AS {{ name }}_digits
{% endfor %}
  FROM signed
),

records AS (
  SELECT
    *
{% for name, files in decimal_commas.items() %}
    , CASE WHEN {{ number.is_negative(name ~ "_signed") }} THEN -1 ELSE 1 END
      * {{ number.magnitude(name ~ "_digits", "file_number IN (%s)" % files | join(", ") if files else "FALSE") }} AS {{ name }}_read
{% endfor %}
  FROM digits
)

SELECT
{% for field in fields %}
  {% set name = field.name %}
  {% if name in decimal_commas %}
  coalesce(records.{{ name }}, {{ name }}_read) AS {{ name }},
  {{ name }}_signed IS NOT NULL AND {{ name }}_read IS NULL AS {{ name }}_bad,
  {% elif name in looked_up %}
    {% set meant = name ~ "_meanings.value" %}
    {% set typed = {"sex": "CAST(%s AS VARCHAR)", "date": "CAST(%s AS DATE)", "year": "CAST(year(%s) AS SMALLINT)"}[field.kind] % meant %}
  coalesce({{ typed }}, records.{{ name }}) AS {{ name }},
  {{ name }}_raw IS NOT NULL AND {{ name }}_meanings.raw IS NULL AS {{ name }}_bad,
  {% else %}
  records.{{ name }},
  {{ "records.%s_bad," % name if field.kind != "text" }}
  {% endif %}
{% endfor %}
  records.file_number
FROM records
{% for name in looked_up %}
LEFT JOIN {{ table }}_{{ name }}_meanings AS {{ name }}_meanings
  ON {{ name }}_meanings.file_number = records.file_number
  AND CAST({{ name }}_meanings.raw AS VARCHAR) = records.{{ name }}_raw
{% endfor %}
{{ "ORDER BY record_number" if ordered }}
