-- People on both years' SPDs by their area in each, with age as in the later year.
-- A change of area may only be a change of the list that gave it. So the traced areas come from
-- the first list, by priority, that gives one in both years.
{% set keys = attributes + ["origin", "destination", "traced_origin", "traced_destination"] %}
SELECT {{ keys | join(", ") }}, count(*) AS people
FROM (
    SELECT
        {% for name in attributes %}
        later.{{ name }},
        {% endfor %}
        earlier.area AS origin,
        later.area AS destination,
        {% for end in ["origin", "destination"] %}
        coalesce({% for _ in views %}traced_{{ loop.index0 }}.{{ end }}, {% endfor %}CAST(NULL AS VARCHAR))
            AS traced_{{ end }}{{ "," if not loop.last }}
        {% endfor %}
    FROM matched_before AS earlier
    INNER JOIN matched AS later ON earlier.person_id = later.person_id
    {% for before, after in views %}
    LEFT JOIN (
        SELECT b.person_id, b.area AS origin, a.area AS destination
        FROM {{ before }} AS b
        INNER JOIN {{ after }} AS a ON b.person_id = a.person_id
        WHERE b.area IS NOT NULL AND a.area IS NOT NULL
    ) AS traced_{{ loop.index0 }} ON later.person_id = traced_{{ loop.index0 }}.person_id
    {% endfor %}
    WHERE earlier.spd AND later.spd
) AS pairs
GROUP BY {{ keys | join(", ") }}
