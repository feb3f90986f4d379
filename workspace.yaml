# For `dagster dev -w workspace.yaml`, with the project named by PECADO_CONFIG.
# The location is named as `pecado ui` names it, so that the two share their sensors' state.
load_from:
  - python_module:
      module_name: pecado_assets.definitions
