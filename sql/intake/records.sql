-- The typed records of a delivery.
{% for view, columns in parts %}
{{ "UNION ALL" if not loop.first }}
SELECT
{% for field, position in columns %}
{% set cell = "nullif(trim(CAST(c%d AS VARCHAR)), '')" % position %}
{% if field.kind == "pin" %}
  upper(replace({{ cell }}, '-', '')) AS {{ field.name }}, FALSE AS {{ field.name }}_bad
{% elif field.kind == "text" %}
  {{ cell }} AS {{ field.name }}
{% elif field.kind == "sex" %}
  CASE upper(left({{ cell }}, 1)) WHEN 'F' THEN 'female' WHEN 'M' THEN 'male' ELSE 'unknown' END AS {{ field.name }}, FALSE AS {{ field.name }}_bad
{% else %}
  TRY_CAST({{ cell }} AS {{ {"year": "SMALLINT", "date": "DATE", "number": "DOUBLE"}[field.kind] }}) AS {{ field.name }},
  {{ cell }} IS NOT NULL AND TRY_CAST({{ cell }} AS {{ {"year": "SMALLINT", "date": "DATE", "number": "DOUBLE"}[field.kind] }}) IS NULL AS {{ field.name }}_bad
{% endif %}
{{ "," if not loop.last }}
{% endfor %}
FROM {{ view }}
{% endfor %}
