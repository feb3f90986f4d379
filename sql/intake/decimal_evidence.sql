-- What the numbers in one column of one file show of its decimal mark.
{% import "intake/numbers.sql" as number %}
WITH signed AS (
  SELECT {{ number.signed("cell") }} AS signed
  FROM (SELECT DISTINCT CAST(c{{ position }} AS VARCHAR) AS cell FROM {{ view }}) AS cells
  -- Those that were stored as numbers show nothing.
  WHERE cell NOT LIKE '%E0'
),

judged AS (
  SELECT
    digits,
    regexp_matches(digits, {{ number.with_point | literal }}) AS point,
    regexp_matches(digits, {{ number.with_comma | literal }}) AS comma,
    regexp_matches(digits, {{ number.doubtful | literal }}) AS doubtful
  FROM (SELECT {{ number.unsigned("signed") }} AS digits FROM signed) AS unsigned_cells
  WHERE regexp_matches(digits, '[0-9]')
)

SELECT
  count(*) FILTER (WHERE point AND NOT comma) AS point,
  count(*) FILTER (WHERE comma AND NOT point) AS comma,
  count(*) FILTER (WHERE doubtful AND contains(digits, '.')) AS doubtful_points,
  count(*) FILTER (WHERE doubtful AND contains(digits, ',')) AS doubtful_commas,
  count(*) FILTER (WHERE doubtful AND digits LIKE '%0') AS doubtful_ending_in_zero,
  count(*) FILTER (WHERE regexp_matches(digits, '^[1-9][0-9]{0,2}$')) AS whole
FROM judged
