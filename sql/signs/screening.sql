-- How many of a list's rows each reason took before linkage, and which values were unreadable.
SELECT
    reason,
    count(*) AS row_count
    {% for name in checked %}
    , count(CASE WHEN {{ name }}_bad THEN 1 END) AS {{ name }}
    {% endfor %}
FROM {{ screened }}
GROUP BY reason
