# Shared by the scripts beside it. Sets $root and $python.
# `install FILE [PIP_OPTION]` prepares .venv.

root=$(cd "$(dirname "$0")/.." && pwd)
venv=$root/.venv
python=$venv/bin/python

# say ENGLISH PORTUGUESE: the catalogs cannot be read before Python is ready.
say() {
    case ${LANGUAGE:-${LC_ALL:-${LC_MESSAGES:-${LANG:-}}}} in
    pt*) echo "$2" >&2 ;;
    *) echo "$1" >&2 ;;
    esac
}

recent() {
    "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
}

# A Linux distribution optimises its own build. One made by pyenv takes a fifth longer.
system_python() {
    [ "$(uname)" = Linux ] && /usr/bin/python3 -c '
import ensurepip, sys
sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null && echo /usr/bin/python3
}

make_venv() {
    for candidate in ${PYTHON:+"$PYTHON"} $(system_python) python3 python3.13 python3.12 python3.11 python; do
        if recent "$candidate"; then
            "$candidate" -m venv --clear "$venv" >&2
            return
        fi
        [ -z "${PYTHON:-}" ] || break
    done
    say "Ensala needs Python 3.11 or later. Install it, or set PYTHON to its path." \
        "O Ensala precisa do Python 3.11 ou mais recente. Instale-o ou informe o caminho em PYTHON."
    exit 2
}

# pip gives every failure the same status, so its words are all there is to go by.
explain_failure() {
    case $1 in
    *"No space left"* | *"Disk quota"*)
        say "The installation failed because the disk is full. Free 1 GB and try again." \
            "A instalação falhou porque o disco está cheio. Libere 1 GB e tente de novo."
        ;;
    *"connection broken"* | *"Could not fetch URL"* | *"timed out"*)
        say "The installation failed. Check the connection to the internet and try again." \
            "A instalação falhou. Verifique a conexão com a internet e tente de novo."
        ;;
    *"No matching distribution"*)
        system="$("$python" --version), $(uname -sm)"
        say "The installation failed: the package named above is not offered for $system. Ensala is made for Python 3.11 to 3.13: delete .venv, and set PYTHON to one of those." \
            "A instalação falhou: o pacote citado acima não é oferecido para $system. O Ensala é feito para o Python 3.11 a 3.13: apague .venv e informe um deles em PYTHON."
        ;;
    *)
        say "The installation failed. The cause is above." "A instalação falhou. A causa está acima."
        ;;
    esac
}

install() {
    # A linked environment is kept by someone else.
    [ ! -L "$venv" ] || return 0
    # Also remakes one that was left half made, or whose Python is gone.
    { recent "$python" && [ -e "$venv/bin/pip" ]; } || make_venv
    if cmp -s "$root/$1" "$venv/installed-$1"; then
        return 0
    fi
    say "Installing what Ensala needs into .venv. This takes a minute or two." \
        "Instalando em .venv o que o Ensala precisa. Isso leva um ou dois minutos."
    rm -f "$venv"/installed-requirements*
    # The file lists every package, so there is nothing to resolve. Nothing is built from source,
    # where a missing wheel would show as pages of a compiler's errors.
    if ! report=$("$python" -m pip install --quiet --disable-pip-version-check --no-deps \
        --only-binary :all: --requirement "$root/$1" ${2:+"$2"} 2>&1); then
        printf '%s\n' "$report" >&2
        explain_failure "$report"
        exit 1
    fi
    # requirements-dev.txt holds all of requirements.txt.
    cp "$root/requirements.txt" "$venv/installed-requirements.txt"
    cp "$root/$1" "$venv/installed-$1"
}

# Python compiles the modules that the tests use, which are few of those installed, and keeps
# them for the hundreds of processes that follow.
install_for_tests() {
    unset PYTHONDONTWRITEBYTECODE
    install requirements-dev.txt --no-compile
}
