# ecrules is not on a package index. Set the repository variable ECRULES_SOURCE to where pip finds
# your copy: a git URL with a tag or commit, or the path of a wheel in this repository.
name: rules
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install ecrules
        env:
          SOURCE: ${{ vars.ECRULES_SOURCE }}
        run: pip install "${SOURCE:?set the repository variable ECRULES_SOURCE}"
      - run: ecrules check --strict rules
      - run: ecrules fmt --check rules
      - run: ecrules test rules --coverage --fail-under 100 --junit rule-tests.xml
      - name: Keep the test report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: rule-tests
          path: rule-tests.xml
          if-no-files-found: ignore
      - run: ecrules test rules --mutate
