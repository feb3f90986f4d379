-- What became of each row that reached linkage. Of a row's several PINs, the one that got
-- furthest decides, so the row is used if any of them is.
SELECT
    l.row_id,
    {% if list.person_rules %}
    max(CASE
        WHEN l.reason = {{ reason.used }} AND w.person_id IS NULL THEN {{ reason.failed_person_rule }}
        ELSE l.reason
    END) AS reason
    {% else %}
    max(l.reason) AS reason
    {% endif %}
FROM linked AS l
{% if list.person_rules %}
LEFT JOIN written AS w ON l.person_id = w.person_id
{% endif %}
WHERE l.list_index = {{ list.index }}
GROUP BY l.row_id
