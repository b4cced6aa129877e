"""From text to equations: `base`, then `reading`, then `system`."""
