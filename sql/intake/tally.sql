-- For each file: its records, and each field's cells that need another look.
SELECT
  file_number,
{% for field in fields if field.kind != "text" %}
  {% if field.kind == "pin" %}
  count(*) FILTER (WHERE {{ field.name }}_rounded) AS {{ field.name }}_unsettled,
  {% else %}
  count({{ field.name }}_raw) AS {{ field.name }}_unsettled,
  count({{ field.name }}) AS {{ field.name }}_plain,
  {% endif %}
{% endfor %}
  count(*) FILTER (WHERE joins_lines) AS joined_lines,
  count(*) AS records
FROM {{ table }}
GROUP BY file_number
