-- The distinct codes for sex in each file: as written, or in `plain` if already read.
SELECT DISTINCT
  file_number,
  {{ name }}_raw AS raw,
  {{ name }} AS plain
FROM {{ table }}
-- A column of something else altogether is not worth fetching; its cells are marked bad.
WHERE {{ name }}_raw IS NULL OR NOT regexp_matches({{ name }}_raw, '[1-9][0-9]{3}')
