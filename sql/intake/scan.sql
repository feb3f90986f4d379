-- Reads every cell of a file, to learn whether the engine can.
SELECT {% for column in range(columns) %}max(length(CAST(c{{ column }} AS VARCHAR))) AS longest{{ column }}, {% endfor %}count(*) AS records
FROM {{ view }}
