# For `dagster dev -w workspace.yaml`, with the project named by PECADO_CONFIG.
load_from:
  - python_module:
      module_name: pecado_assets.definitions
      location_name: pecado
