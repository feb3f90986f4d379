-- What became of each list's PINs.
SELECT list_index, reason, count(*) AS pin_count
FROM linked
GROUP BY list_index, reason
