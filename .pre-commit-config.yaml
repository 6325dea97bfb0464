repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, cython-lint and mypy
        entry: .ci/lint
        language: script
        files: \.(py|pyi|pyx|pxd|toml)$
        pass_filenames: false
