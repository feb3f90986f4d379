-- The SPD by its area in the register, and in the first of the fresher lists to give one.
SELECT registered, fresher, count(*) AS people
FROM (
    SELECT
        p.area AS registered,
        coalesce({% for view in views %}{{ view }}.area, {% endfor %}CAST(NULL AS VARCHAR)) AS fresher
    FROM matched AS m
    INNER JOIN persons AS p ON m.person_id = p.person_id
    {% for view in views %}
    LEFT JOIN {{ view }} ON m.person_id = {{ view }}.person_id
    {% endfor %}
    WHERE m.spd AND p.area IS NOT NULL
) AS addresses
GROUP BY registered, fresher
