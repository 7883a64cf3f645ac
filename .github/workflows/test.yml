name: Test

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: '17 3 * * 1'
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    # On Debian, npm test installs Chromium, Firefox ESR and xvfb by itself.
    container:
      image: node:20-bookworm
      options: --init --shm-size 2g
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The checkout belongs to another user than the container's, and the package tests call git.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # Firefox refuses to run as root in a home folder that root does not own.
      - run: chown root "$HOME"
      - run: npm test
        if: github.event_name == 'push' || github.event_name == 'pull_request'
      - run: npm test -- --full
        if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
