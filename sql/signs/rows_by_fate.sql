-- How many rows with several PINs each reason took.
SELECT reason, count(*) AS row_count
FROM row_fates
GROUP BY reason
