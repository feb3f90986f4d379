-- How many unlinked PINs differ from one in the register only by leading zeros, and the
-- width that would make them alike.
WITH written AS (
{% for name in names %}
  {{ "UNION" if not loop.first }}
  SELECT DISTINCT {{ name }} AS pin FROM {{ table }} WHERE {{ name }} IS NOT NULL
{% endfor %}
),

unlinked AS (
  SELECT written.pin
  FROM written
  WHERE NOT EXISTS (SELECT 1 FROM {{ persons }} AS known WHERE known.pin = written.pin)
),

explained AS (
  SELECT unlinked.pin, max(greatest(length(unlinked.pin), length(known.pin))) AS width
  FROM unlinked
  JOIN {{ persons }} AS known ON ltrim(known.pin, '0') = ltrim(unlinked.pin, '0')
  GROUP BY unlinked.pin
)

SELECT
  (SELECT count(*) FROM unlinked) AS unlinked,
  count(*) AS explained,
  max(width) AS width
FROM explained
