-- The match table collapsed to counts by cell and capture pattern. People end here.
SELECT {{ keys | join(", ") }}, count(*) AS people
FROM matched
GROUP BY {{ keys | join(", ") }}
