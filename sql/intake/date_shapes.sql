-- How many distinct cells have each form, so that only the forms present are tried.
SELECT
{% for form in forms %}
  count(*) FILTER (WHERE regexp_matches(written, {{ ("^" ~ form.pattern ~ "$") | literal }})) AS form{{ loop.index0 }}{{ "," if not loop.last }}
{% endfor %}
FROM {{ cells }}
