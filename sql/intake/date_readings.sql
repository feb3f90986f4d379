-- Each distinct date that was not plain, read in every way that gives a real day.
{% macro group(form, part) %}regexp_extract(written, {{ ("^" ~ form.pattern ~ "$") | literal }}, {{ form.parts.index(part) + 1 }}){% endmacro %}
WITH tidied AS (
  SELECT * FROM {{ cells }} WHERE filler OR NOT missing
),

parts AS (
{% for form in forms if not form.epoch %}
  {{ "UNION ALL" if not loop.first }}
  SELECT
    file_number, raw, cells, filler, '{{ form.shape }}' AS shape, '{{ form.way }}' AS way,
  {% set year = "TRY_CAST(regexp_replace(" ~ group(form, "y") ~ ", '[^0-9]', '', 'g') AS INTEGER)" %}
  {% if form.shape.startswith("short") and form.way != "month" %}
    {{ century }} + ({{ year }} + {{ 100 - century % 100 }}) % 100 AS y,
  {% else %}
    {{ year }} AS y,
  {% endif %}
  {% if "b" in form.parts %}
    nullif((strpos('JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC', {{ group(form, "b") }}) + 3) // 4, 0) AS m,
  {% else %}
    {{ "TRY_CAST(" ~ group(form, "m") ~ " AS INTEGER)" if "m" in form.parts else 0 }} AS m,
  {% endif %}
    {{ "TRY_CAST(" ~ group(form, "d") ~ " AS INTEGER)" if "d" in form.parts else 0 }} AS d
  FROM tidied
  WHERE regexp_matches(written, {{ ("^" ~ form.pattern ~ "$") | literal }})
{% endfor %}
),

readings AS (
  SELECT
    file_number, raw, cells, filler, shape, way,
{% if needs_day %}
    TRY_CAST(concat_ws('-', y, m, d) AS DATE) AS value
{% else %}
    -- Registers write 00 for a day or month that nobody knows; the year is still good.
    TRY_CAST(concat_ws('-', y, CASE WHEN m = 0 AND d = 0 THEN 7 ELSE m END, greatest(d, 1)) AS DATE) AS value
{% endif %}
  FROM parts
  WHERE y BETWEEN 1800 AND 2199 AND m IS NOT NULL
    -- 000000 is no date in 2000, nor 500000 a year with unknown day.
    AND (d > 0 OR shape NOT IN ('short', 'short compact') OR (way = 'month' AND m > 0))
{% for form in forms if form.epoch %}
  {% set days = "TRY_CAST(regexp_extract(written, " ~ (("^" ~ form.pattern ~ "$") | literal) ~ ", 1) AS INTEGER)" %}
  UNION ALL
  SELECT file_number, raw, cells, filler, '{{ form.shape }}', '{{ form.way }}', DATE '{{ form.epoch }}' + {{ days }}
  FROM tidied
  WHERE DATE '{{ form.epoch }}' + {{ days }} BETWEEN DATE '{{ "1900-03-01" if form.way == "excel" else "1800-01-01" }}' AND {{ latest | literal }}
{% endfor %}
)

SELECT * FROM readings WHERE value IS NOT NULL
UNION ALL
SELECT file_number, raw, cells, TRUE, 'missing', 'missing', CAST(NULL AS DATE)
FROM {{ cells }}
WHERE missing
