-- The match table collapsed by cell and area. The masks keep only the lists that are used by area.
{% set keys = attributes + ["area", "spd", "sources", "other_lists"] %}
SELECT {{ keys | join(", ") }}, count(*) AS people
FROM (
    SELECT
        {% for name in attributes %}
        {{ name }},
        {% endfor %}
        area,
        spd,
        sources & {{ source_mask }} AS sources,
        other_lists & {{ other_mask }} AS other_lists
    FROM matched
) AS masked
GROUP BY {{ keys | join(", ") }}
