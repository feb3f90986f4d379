# The job that pecado and the bare scripts are timed on, over a synthetic country's files.
years: {first: 2011, last: 2016}
register: {path: raw/register.csv}
nationality_groups:
  Irish: [IE]
  UK: [GB]
  EU15: [DE, FR, ES, IT, NL, PT]
  EUnew: [PL, LT, LV, RO, SK, HU]
  OtherEurope: [NO, CH, IS, UA, MD]
  Other: rest
sources:
  child_benefit:
    path: raw/child_benefit_{year}.csv
    columns: {pin: [child_pin, parent_pin], year: claim_year}
  ecce: {path: "raw/ecce_{year}.csv", years: [2012]}
  post_primary: {path: "raw/post_primary_{year}.csv", years: {last: 2014}}
  higher_education: {path: "raw/higher_education_{year}.csv", years: {last: 2015}}
  further_education: {path: "raw/further_education_{year}.csv"}
  p35:
    path: raw/p35_{year}.csv
    keep_rows: [{column: status, not_in: [void]}]
    keep_persons: [{sum: pay, at_least: 2000}]
  income_tax: {path: "raw/income_tax_{year}.csv", years: {last: 2015}}
  social_welfare: {path: "raw/social_welfare_{year}.csv", columns: {date: paid}}
  pcrs: {path: "raw/pcrs_{year}.csv", years: {first: 2013}}
  state_pension: {path: "raw/state_pension_{year}.csv"}
lists_b:
  dld: {path: "raw/dld_{year}.csv", columns: {date: issued}, min_age: 17}
