-- The files with a number that can be read in two ways.
{% import "intake/numbers.sql" as number %}
SELECT DISTINCT file_number
FROM (
  SELECT file_number, {{ number.signed(name ~ "_raw") }} AS signed
  FROM {{ table }}
  WHERE regexp_matches({{ name }}_raw, '[.,．，][0-9０-９]{3}')
) AS marked
WHERE regexp_matches({{ number.unsigned("signed") }}, {{ number.doubtful | literal }})
