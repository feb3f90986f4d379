-- Two years' match tables joined by person and collapsed, with age as in the later year.
-- Both take their attributes from one register, so nobody changes block between them.
{% set keys = attributes + ["spd_before", "spd", "lists_before", "lists_after", "died_before"] %}
SELECT {{ keys | join(", ") }}, count(*) AS people
FROM (
    SELECT
        {% for name in attributes %}
        coalesce(later.{{ name }}, earlier.{{ name }}{{ " + 1" if name == "age" }}) AS {{ name }},
        {% endfor %}
        coalesce(earlier.spd, FALSE) AS spd_before,
        coalesce(later.spd, FALSE) AS spd,
        coalesce(earlier.other_lists, 0) & {{ mask_before }} AS lists_before,
        coalesce(later.other_lists, 0) & {{ mask_after }} AS lists_after,
        coalesce(earlier.died, FALSE) AS died_before
    FROM matched_before AS earlier
    FULL JOIN matched AS later ON earlier.person_id = later.person_id
) AS pairs
WHERE spd_before OR spd OR lists_before <> 0 OR lists_after <> 0
GROUP BY {{ keys | join(", ") }}
