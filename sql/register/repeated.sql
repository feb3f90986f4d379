-- The few PINs that stand on several rows of the register: their first row, and whether the
-- rows disagree on birth, death, sex or nationality. Where they disagree on an area or another
-- attribute, that alone becomes unknown.
SELECT
    pin,
    min(rowid) AS first_row,
    count(*) AS row_count,
    {% for name in identity %}
    min({{ name }}) IS DISTINCT FROM max({{ name }}) OR count({{ name }}) NOT IN (0, count(*)) OR
    {% endfor %}
    FALSE AS conflicting
    {% for name in extras %}
    , CASE WHEN min({{ name }}) = max({{ name }}) THEN min({{ name }}) END AS {{ name }}
    {% endfor %}
FROM (
    SELECT
        rowid,
        pin
        {% for name in identity + extras %}
        , {{ "upper(nationality) AS nationality" if name == "nationality" else name }}
        {% endfor %}
    FROM register_rows
    WHERE pin IN (SELECT pin FROM register_rows GROUP BY pin HAVING count(*) > 1)
) AS copies
GROUP BY pin
