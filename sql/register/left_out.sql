-- The rows of the register that were left out, and why, for tracing them in the file.
SELECT
    r.rowid AS row_id,
    CASE
        WHEN r.pin_bad THEN 'invalid_pin'
        WHEN r.pin IS NULL THEN 'no_pin'
        WHEN d.conflicting THEN 'conflicting'
        ELSE 'repeated'
    END AS reason
FROM register_rows AS r
LEFT JOIN repeated AS d ON r.pin = d.pin
WHERE r.pin IS NULL OR d.conflicting OR r.rowid <> d.first_row
