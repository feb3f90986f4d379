-- Fails if the engine does not take the user's pattern for PINs.
SELECT regexp_matches('0', {{ ("(?i)^(?:" ~ pattern ~ ")$") | literal }}) AS matched
