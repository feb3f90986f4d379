-- The size of the written SPD, and how many people a published trimming step removed.
SELECT
    count(CASE WHEN sources <> 0 THEN 1 END) AS persons,
    count(CASE WHEN sources = 0 THEN 1 END) AS trimmed
FROM written
