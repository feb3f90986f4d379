-- The signs of life of a late list that has not come: none.
SELECT CAST(NULL AS INTEGER) AS person_id WHERE FALSE
