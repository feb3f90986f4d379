-- How many linked PINs the written table accounts for.
SELECT {{ "coalesce(sum(records), 0)" if list.is_grouped else "count(*)" }} AS pins_written
FROM written
