-- The rows of a list that were left out, and why, for tracing them in the file.
SELECT row_id, reason FROM {{ list.screened }} WHERE reason > 0
UNION ALL
SELECT row_id, reason FROM row_fates WHERE reason <> {{ reason.used }}
