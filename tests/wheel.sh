#!/usr/bin/env bash
# Install a wheel, an sdist or a git URL into a fresh environment, and run the three jobs from it
# outside the checkout.  Usage: wheel.sh PYTHON WHAT_TO_INSTALL
set -euo pipefail
examples=$(cd "$(dirname "$0")/../examples" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$1" -m venv "$scratch/venv"
"$scratch/venv/bin/python" -m pip install --quiet "$2"
export PATH="$scratch/venv/bin:$PATH"
cd "$scratch"
cp "$examples"/corpus.* .

expect() { grep -F -- "$1" output > /dev/null || { echo "expected '$1' in:"; cat output; exit 1; }; }

mtplug align --translit --format words corpus.en corpus.hi > output
expect 'Mumbai<->मुंबई'
echo 'मेरी किताब कहाँ है?' | mtplug translate > output
expect 'میری کتاب کہاں ہے؟'
mtplug mine corpus.hi corpus.en | mtplug train transliterator -o hi-en
echo 'She lives in मुंबई .' | mtplug oov --model hi-en > output
expect 'She lives in Mumbai .'
printf 'किताब\tکتاب\n' | mtplug mine --method rules --rules hi-ur > output
expect 'کتاب'
echo "installed from $2, and ran the three jobs"
