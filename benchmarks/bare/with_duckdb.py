"""Block and flow counts in DuckDB, and nothing else."""

import duckdb

from benchmarks.bare.job import (
    GROUP_OF,
    MIN_AGE,
    MIN_PAY,
    WITH_YEAR,
    arguments,
    delivered,
)

raw, years, out = arguments()
db = duckdb.connect(config={"preserve_insertion_order": False})
db.sql("SET enable_progress_bar = false")
groups = " ".join(f"WHEN '{code}' THEN '{group}'" for code, group in GROUP_OF.items())
db.sql(f"""
    CREATE TABLE register AS
    SELECT
        pin,
        year(any_value(date_of_birth))::SMALLINT AS born,
        year(any_value(date_of_death))::SMALLINT AS died,
        CASE any_value(sex) WHEN 'F' THEN 'female' WHEN 'M' THEN 'male' ELSE 'unknown' END AS sex,
        CASE coalesce(any_value(nationality), '') WHEN '' THEN 'unknown' {groups} ELSE 'Other' END
            AS nationality_group
    FROM read_csv('{raw}/register.csv', types = {{date_of_death: DATE}})
    GROUP BY pin
    HAVING min(date_of_birth) IS NOT DISTINCT FROM max(date_of_birth)
""")

for year in years:
    signs = [
        f"SELECT unnest([child_pin, parent_pin]) AS pin FROM '{raw}/child_benefit_{year}.csv' "
        f"WHERE claim_year = {year}",
        f"SELECT pin FROM '{raw}/p35_{year}.csv' WHERE status <> 'void' "
        f"GROUP BY pin HAVING sum(pay) >= {MIN_PAY}",
        f"SELECT pin FROM '{raw}/social_welfare_{year}.csv' WHERE year(paid) = {year}",
        *(f"SELECT pin FROM '{p}' WHERE year = {year}" for p in delivered(raw, WITH_YEAR, year)),
        *(f"SELECT pin FROM '{path}'" for path in delivered(raw, ["pcrs"], year)),
    ]
    db.sql(f"""
        CREATE TABLE seen_{year} AS
        SELECT
            register.rowid AS id, ({year} - born)::SMALLINT AS age, sex, nationality_group, a,
            b AND coalesce({year} - born >= {MIN_AGE}, TRUE) AS b
        FROM (
            SELECT pin, bool_or(a) AS a, bool_or(NOT a) AS b
            FROM (
                SELECT pin, TRUE AS a FROM ({" UNION ALL ".join(signs)})
                UNION ALL
                SELECT pin, FALSE FROM '{raw}/dld_{year}.csv' WHERE year(issued) = {year}
            )
            GROUP BY pin
        ) JOIN register USING (pin)
        WHERE coalesce(born <= {year}, TRUE) AND coalesce(died >= {year}, TRUE)
    """)
    db.sql(f"""
        SELECT age, sex, nationality_group,
            count_if(a) AS x, count_if(b) AS n, count_if(a AND b) AS m
        FROM seen_{year} GROUP BY ALL
    """).write_csv(f"{out}/blocks_{year}.csv")
    if year > years[0]:
        db.sql(f"""
            SELECT t.age, t.sex, t.nationality_group,
                count_if(s.a AND t.a) AS x12,
                count_if(s.a AND t.b) AS n12, count_if(s.a AND t.a AND t.b) AS m12,
                count_if(t.a AND s.b) AS n21, count_if(s.a AND t.a AND s.b) AS m21
            FROM seen_{year - 1} AS s JOIN seen_{year} AS t USING (id) GROUP BY ALL
        """).write_csv(f"{out}/flows_{year}.csv")
        db.sql(f"DROP TABLE seen_{year - 1}")
