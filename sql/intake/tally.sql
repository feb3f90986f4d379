-- For each file: its records, and each field's cells that need another look.
SELECT
  file_number,
{% for field in fields if field.kind != "text" %}
  {% if field.kind == "pin" %}
  count(*) - count({{ field.name }}_bad) AS {{ field.name }}_unsettled,
  {% else %}
  count({{ field.name }}_raw) AS {{ field.name }}_unsettled,
  count({{ field.name }}) AS {{ field.name }}_plain,
  {% endif %}
{% endfor %}
  {{ "count(CASE WHEN joins_lines THEN 1 END)" if watch_lines else 0 }} AS joined_lines,
  count(*) AS records
FROM {{ table }}
GROUP BY file_number
