"""The one local Spark that tests share. Other settings would start another JVM."""

# Tests are over before Java's optimising compiler could repay its work.
BRIEF_JAVA = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m"
MOST_RESULT_BYTES = 300_000

LOCAL_SPARK = {
    "kind": "spark",
    "threads": 2,
    "memory_limit": "1GB",
    "options": {
        "spark.driver.extraJavaOptions": BRIEF_JAVA,
        # Any test fails that brings much to the driver.
        "spark.driver.maxResultSize": str(MOST_RESULT_BYTES) + "b",
        # So that a file of some thousand rows is read in parts, as a large one is.
        "spark.sql.files.maxPartitionBytes": "128k",
    },
}
