-- The one pass over a delivery's files. PINs and text are read in full. Of the other kinds, plain
-- values are read, and the rest kept in <name>_raw until their form is settled.
{% import "intake/cells.sql" as read %}
{% import "intake/check_digits.sql" as check %}
{% set pin_fields = fields | selectattr("kind", "eq", "pin") | list %}
WITH cells AS (
{% for part in parts %}
  {% set all_columns = range(part.unscreened_columns) %}
  {{ "UNION ALL" if not loop.first }}
  SELECT
    {{ loop.index0 }} AS file_number,
  {% for field in fields %}
    {% set cell = "CAST(c%d AS VARCHAR)" % part.positions[field.name] %}
    {% if declared and field.kind != "text" %}
    CASE WHEN {{ cell }} NOT IN {{ read.listed(declared) }} THEN {{ cell }} END AS {{ field.name }}_cell,
    {% else %}
    {{ cell }} AS {{ field.name }}_cell,
    {% endif %}
  {% endfor %}
    -- A cell that spans lines and holds the separator may be rows that a stray quote swallowed.
    CASE
  {% for column in all_columns %}
      WHEN contains(c{{ column }}, chr(10)) OR contains(c{{ column }}, chr(13)) THEN TRUE
  {% endfor %}
      WHEN FALSE THEN TRUE ELSE FALSE
    END AS joins_lines
  FROM {{ part.view }}
  {% if part.unscreened_columns %}
  -- Neither a blank row nor the header again.
  WHERE CASE
    {% if part.header_cells %}
    WHEN {% for column, name in part.header_cells.items() %}{{ " AND " if not loop.first }}{{ "c%d" % column if loop.first else "ltrim(c%d)" % column }} = {{ name | literal }}{% endfor %} THEN FALSE
    {% endif %}
    WHEN c{{ part.positions.values() | first }} >= '!' THEN TRUE
    ELSE regexp_matches(concat_ws(''{% for column in all_columns %}, c{{ column }}{% endfor %}), '[^\x00-\x20]')
  END
  {% endif %}
{% endfor %}
),

plain AS (
  SELECT
    *
{% for field in fields %}
  {% set cell = field.name ~ "_cell" %}
  {% if field.kind == "pin" %}
    , CASE WHEN NOT regexp_matches({{ cell }}, '[^0-9A-Z]') THEN
        CASE WHEN ({{ cell }} >= '0' AND {{ cell }} < 'A') OR {{ cell }} NOT IN {{ read.listed(markers) }} THEN {{ cell }} END
      END
  {% elif field.kind == "text" %}
    , {{ read.text(cell, text_markers, spellings[field.name]) }}
  {% elif field.kind == "sex" %}
    , {{ read.plain_sex(cell, sexes) }}
  {% else %}
    , {{ read["plain_" ~ field.kind](cell) }}
  {% endif %}
      AS {{ field.name }}_plain
{% endfor %}
  FROM cells
),

bare AS (
  SELECT
    *
{% for field in pin_fields %}
    , CASE WHEN {{ field.name }}_plain IS NULL AND upper(trim({{ field.name }}_cell)) NOT IN {{ read.listed(markers) }}
        THEN {{ read.bare_pin(field.name ~ "_cell") }} END AS {{ field.name }}_bare
{% endfor %}
  FROM plain
),

normalised AS (
  SELECT
    *
{% for field in pin_fields %}
    , coalesce({{ field.name }}_plain, {{ read.unformatted_pin(field.name ~ "_bare", markers) }}) AS {{ field.name }}_short
{% endfor %}
  FROM bare
),

padded AS (
  SELECT
    *
{% for field in pin_fields %}
  {% set pin = field.name ~ "_short" %}
  {% if pins.width %}
    , CASE WHEN length({{ pin }}) < {{ pins.width }} THEN lpad({{ pin }}, {{ pins.width }}, '0') ELSE {{ pin }} END
  {% else %}
    , {{ pin }}
  {% endif %}
      AS {{ field.name }}_full
{% endfor %}
  FROM normalised
),

checked AS (
  SELECT
    *
{% for field in pin_fields %}
  {% set pin = field.name ~ "_full" %}
    , {{ pin }} IS NOT NULL AND NOT (TRUE
  {% if pins.pattern %}
      AND regexp_matches({{ pin }}, {{ ("(?i)^(?:" ~ pins.pattern ~ ")$") | literal }})
  {% endif %}
  {% if pins.check %}
      AND {{ check[pins.check](pin) }}
  {% endif %}
      ) AS {{ field.name }}_fails
{% endfor %}
  FROM padded
)

SELECT
{% for field in fields %}
  {% set name = field.name %}
  {% if field.kind == "pin" %}
  CASE WHEN NOT {{ name }}_fails THEN {{ name }}_full END AS {{ name }},
  {{ name }}_fails AS {{ name }}_bad,
  CASE WHEN {{ name }}_bare IS NULL THEN FALSE ELSE {{ read.is_rounded(name ~ "_bare") }} END AS {{ name }}_rounded,
  {% elif field.kind == "text" %}
  {{ name }}_plain AS {{ name }},
  {% else %}
  {{ "coalesce(%s_plain, 'unknown')" % name if field.kind == "sex" else name ~ "_plain" }} AS {{ name }},
  FALSE AS {{ name }}_bad,
  CASE WHEN {{ name }}_plain IS NULL AND {{ name }}_cell <> ''
    THEN {{ read.without_time(name ~ "_cell") if field.kind in ("date", "year") else name ~ "_cell" }} END AS {{ name }}_raw,
  {% endif %}
{% endfor %}
  joins_lines,
  CAST(file_number AS SMALLINT) AS file_number
FROM checked
