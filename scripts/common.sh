# shellcheck shell=bash
# Installs what the scripts need. Each function does nothing when it is already there.

# shellcheck disable=SC2034 # Used by the scripts that source this file.
SERVICE_PACKAGES=(gcc libc6-dev postgresql pari-gp maxima maxima-share gnuplot-nox)
# shellcheck disable=SC2034 # Only some modules call these, so only the tests need them.
OPTIONAL_PACKAGES=(chemeq graphviz octave openbabel)

has_package() {
  case $1 in
    postgresql) compgen -G '/usr/lib/postgresql/*/bin/initdb' || command -v initdb ;;
    libc6-dev) [[ -e /usr/include/stdio.h ]] || ! command -v apt-get ;;
    pari-gp) command -v gp ;;
    maxima-share) compgen -G '/usr/share/maxima/*/share' || ! command -v apt-get ;;
    systemd) command -v systemd-analyze ;;
    gnuplot-nox) command -v gnuplot ;;
    graphviz) command -v dot ;;
    octave) command -v octave-cli ;;
    openbabel) command -v obabel ;;
    chromium-driver) command -v chromedriver ;;
    python3-aiosmtpd) /usr/bin/python3 -c 'import aiosmtpd' 2>/dev/null ;;
    python3-venv) /usr/bin/python3 -c 'import ensurepip' 2>/dev/null ;;
    *) PATH=$PATH:/usr/sbin command -v "$1" ;;
  esac >/dev/null
}

# Takes Debian's names. Without the right to install them, prints the command that does, and exits.
need_packages() {
  local package missing=() services=() sudo=()
  for package; do
    has_package "$package" && continue
    missing+=("$package")
    # Debian starts these as it installs them, but Ardoise and its tests run their own.
    case $package in nginx | pgbouncer | postgresql) services+=("$package") ;; esac
  done
  ((${#missing[@]})) || return 0
  [[ $EUID == 0 ]] || sudo=(sudo -n)
  if ! command -v apt-get >/dev/null || ! "${sudo[@]}" true 2>/dev/null; then
    echo "Some programs are missing. On Debian or Ubuntu, install them with:" >&2
    echo "  sudo apt-get update && sudo apt-get install --no-install-recommends ${missing[*]}" >&2
    ((${#services[@]} == 0)) || echo "  sudo systemctl disable --now ${services[*]}" >&2
    exit 1
  fi
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
  for package in "${services[@]}"; do
    echo "Turning off Debian's $package service, which is not needed" >&2
    # They fail where nothing runs services, as in a container.
    "${sudo[@]}" /usr/sbin/invoke-rc.d "$package" stop || true
    "${sudo[@]}" /usr/sbin/update-rc.d "$package" disable || true
  done
}

need_rust() {
  command -v cargo >/dev/null || PATH=$HOME/.cargo/bin:$PATH
  command -v cargo >/dev/null && return 0
  echo "Rust is missing. Install it from https://rustup.rs and run this again." >&2
  exit 1
}
