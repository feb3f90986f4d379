"""The Dagster floor: assets, checks, jobs and automation, generated from the configuration."""

import warnings

# Checks by partition are in preview. The version of Dagster is pinned, so users can do
# nothing with that news.
warnings.filterwarnings("ignore", message=r".*is currently in (preview|beta)")
