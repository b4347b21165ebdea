# The project's own assessment. Home Assistant grades only the integrations in its core.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: The bridge pushes every change.
  brands:
    status: done
    comment: The icon is in brand/.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: done
    comment: It needs babel, and Home Assistant's own aiohasupervisor. Both are open source and built in public.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: It adds no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: It adds no triggers.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup: done
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: The project has no public address yet, so there is no account to name.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The broker's login belongs to the mqtt integration, and a board's key to the esphome one.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery: done
  discovery-update-info:
    status: exempt
    comment: >-
      An entry holds no network address, and reloads when its bridge's info changes. A board's new
      address or key raises a repair, as only the bridge connects to the board.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: An entry is one panel, and a new panel is discovered as a new entry.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default:
    status: exempt
    comment: The diagnostic sensors seldom change, and the picture limits its own updates.
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: exempt
    comment: The one device goes with its entry. Entities that a new model lacks are removed.

  # Platinum
  async-dependency:
    status: exempt
    comment: It speaks only through the mqtt and hassio integrations, and uses babel only to format text.
  inject-websession:
    status: exempt
    comment: Its only HTTP requests go to the Supervisor, through the hassio integration's client.
  strict-typing: done
