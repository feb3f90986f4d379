-- The distinct dates that were not plain, ready to be matched with the known forms.
{% import "intake/cells.sql" as read %}
SELECT
  *,
  {{ read.among("written", fillers) }} AS filler,
  -- Also the first and last days that databases write for "none" and "not yet".
  {{ read.among("raw", markers) }} OR regexp_matches(written,
    '^[-/. 0]+$|^9{4}[-/. 9]*$|^(9999[-/.]?12[-/.]?31|0001[-/.]?01[-/.]?01|1753-01-01)$|^(31[-/.]?(12|DEC)|12[-/.]?31)[-/.]?9999$|^01[-/.]01[-/.]0001$'
  ) AS missing
FROM (
  SELECT
    file_number,
    {{ name }}_raw AS raw,
    -- A numeric cell may have gained ".0", and some countries end a date with a point.
    CASE WHEN regexp_matches({{ name }}_raw, '^-?[0-9]+[.,]00?$') THEN regexp_extract({{ name }}_raw, '^(-?[0-9]+)', 1)
      ELSE regexp_replace({{ name }}_raw, '\.$', '', 'g') END AS written,
    count(*) AS cells
  FROM {{ table }}
  WHERE {{ name }}_raw IS NOT NULL
  GROUP BY file_number, {{ name }}_raw
) AS distinct_cells
