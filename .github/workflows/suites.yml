# The suites that are too slow for each change. This workflow is the repository's own: `gkesql init` does not write it.
name: Suites

on:
  schedule:
    - cron: '43 1 * * *'
  workflow_dispatch:

permissions:
  contents: read

env:
  CHECKPOINT_DISABLE: 1
  DISABLE_VERSION_CHECK: 1

defaults:
  run:
    shell: bash

jobs:
  providers:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        subject: [access, adoption, cli, cluster, database, environment, network, workloads]
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
          # The upgrade test deploys earlier releases.
          fetch-depth: 0
      - uses: ./.github/actions/setup
      - uses: hashicorp/setup-terraform@dfe3c3f87815947d99a8997f908cb6525fc44e9e # v4.0.1
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false
      - uses: google-github-actions/setup-gcloud@aa5489c8933f4cc7a4f7d45035b3b1440c9c10db # v3.0.1
      - run: sudo apt-get update && sudo apt-get install --yes openssh-server
      - name: Download kube-apiserver, etcd, trivy and the custom resources' definitions
        run: |
          .ci/download "$RUNNER_TEMP/tools"
          echo "$RUNNER_TEMP/tools/bin" >> "$GITHUB_PATH"
          echo "GKESQL_TEST_CRDS=$RUNNER_TEMP/tools/definitions" >> "$GITHUB_ENV"
      - env:
          SUBJECT: ${{ matrix.subject }}
        run: .ci/leaving-nothing-out npm run test:providers -- --ci --testPathPatterns "test/providers/$SUBJECT/"

  node:
    runs-on: ubuntu-latest
    timeout-minutes: 150
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - uses: hashicorp/setup-terraform@dfe3c3f87815947d99a8997f908cb6525fc44e9e # v4.0.1
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false
      - uses: actions/setup-go@b7ad1dad31e06c5925ef5d2fc7ad053ef454303e # v7.0.0
        with:
          go-version: stable
          cache: false
      - uses: google-github-actions/setup-gcloud@aa5489c8933f4cc7a4f7d45035b3b1440c9c10db # v3.0.1
      - name: Install sshd, and the applications that run in pods
        run: |
          sudo apt-get update
          sudo apt-get install --yes openssh-server default-jdk-headless libpostgresql-jdbc-java \
            python3-django gunicorn python3-celery python3-redis python3-psycopg2 redis-server
      # This kind starts Kubernetes 1.34, and enforces network policies.
      - name: Install kubectl, kind and the Auth Proxy
        run: |
          .ci/download "$RUNNER_TEMP/tools"
          export GOBIN="$RUNNER_TEMP/tools/bin" GOTOOLCHAIN=auto
          go install sigs.k8s.io/kind@v0.30.0
          go install github.com/GoogleCloudPlatform/cloud-sql-proxy/v2@v2.28.0
          echo "$GOBIN" >> "$GITHUB_PATH"
          echo "GKESQL_TEST_CRDS=$RUNNER_TEMP/tools/definitions" >> "$GITHUB_ENV"
      - run: .ci/with-kind npm run test:node -- --ci
      - if: always()
        name: Show what each command printed
        run: cat cdktf.out/node-suite.log
