-- The SPD by some columns of the match table and some of the register, for weighting.
SELECT
    {% for name in matched %}
    m.{{ name }},
    {% endfor %}
    {% for name in registered %}
    p.{{ name }},
    {% endfor %}
    count(*) AS people
FROM matched AS m
{% if registered %}
INNER JOIN persons AS p ON m.person_id = p.person_id
{% endif %}
WHERE m.spd
GROUP BY m.spd{% for name in matched %}, m.{{ name }}{% endfor %}{% for name in registered %}, p.{{ name }}{% endfor %}

