# shellcheck shell=bash
# Completion for displayctl. It reads --help, and so knows every command of the installed program.

# The names that 'status' prints under the heading $2.
_displayctl_names() {
	local index options=()

	for ((index = 1; index < COMP_CWORD - 1; index++)); do
		[[ ${COMP_WORDS[index]} == --socket ]] && options=(--socket "${COMP_WORDS[index + 1]}")
	done
	timeout 2 "$1" status "${options[@]}" 2>/dev/null | sed -n "s/^$2 //p"
}

# Offers the lines of standard input that begin with $1. They are other people's text, which
# compgen -W would expand.
_displayctl_offer() {
	local line

	while IFS= read -r line; do
		[[ -n $line ]] && printf -v line %q "$line"
		[[ -n $line && $line == "$1"* ]] && COMPREPLY+=("$line")
	done
	return 0
}

# Offers what may stand for the word $3 of a help text, such as "on|off", "FILE" or "LAYER".
_displayctl_value() {
	local program=$1 typed=$2 choice choices

	IFS='|' read -ra choices <<<"${3//[][]/}"
	for choice in "${choices[@]}"; do
		case $choice in
		FILE* | DIR | PATH | DEVICE | FRAMEBUFFER | *.*[a-z]*) compopt -o default 2>/dev/null ;;
		OUTPUT) _displayctl_offer "$typed" < <(_displayctl_names "$program" Output) ;;
		LAYER) _displayctl_offer "$typed" < <(_displayctl_names "$program" Layer) ;;
		PANEL) _displayctl_offer "$typed" < <("$program" panel list | awk '/^[a-z0-9]/ { print $1 }') ;;
		BOARD) _displayctl_offer "$typed" < <("$program" board list | awk '{ print $1 }') ;;
		USER) _displayctl_offer "$typed" < <(compgen -u) ;;
		*[[:upper:]]* | *[0-9]-[0-9]* | -*) ;;
		*) _displayctl_offer "$typed" <<<"$choice" ;;
		esac
	done
	return 0
}

# Prints what the value of option $2 looks like in the help text $1; nothing for a flag.
_displayctl_option_value() {
	awk -v option="$2" '/^  --/ && $1 == option && substr($0, length($1) + 4, 1) != " " { print $2 }' \
		<<<"$1"
}

# Offers the next operand of each form of usage that the words from $4 on fit.
_displayctl_operand() {
	local program=$1 typed=$2 help=$3 form next
	shift 3

	while read -ra form; do
		[[ $# -gt 1 && ${form[1]} != *[[:upper:]\|]* && ${form[1]} != "$2" ]] && continue
		next=${form[$#]}
		[[ $1 == hide ]] && next=${next/NAME/LAYER}
		[[ $1 == panel ]] && next=${next/NAME/PANEL}
		[[ $1 == board ]] && next=${next/NAME/BOARD}
		_displayctl_value "$program" "$typed" "$next"
	done < <(sed -n '/^$/q; s/^.\{6\} displayctl //p' <<<"$help")
}

_displayctl() {
	local program=$1 typed=$2 option=$3 help value index operands=()

	COMPREPLY=()
	help=$("$program" --help)
	for ((index = 1; index < COMP_CWORD; index++)); do
		if [[ ${COMP_WORDS[index]} != --* ]]; then
			operands+=("${COMP_WORDS[index]}")
			[[ ${#operands[@]} -eq 1 ]] && help=$("$program" "${operands[0]}" --help 2>/dev/null)
		elif [[ ${COMP_WORDS[index + 1]} == = ]]; then
			((index += 2))
		elif [[ -n $(_displayctl_option_value "$help" "${COMP_WORDS[index]}") ]]; then
			((index++))
		fi
	done
	[[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
	value=$(_displayctl_option_value "$help" "$option")
	[[ $option == --output ]] && value=OUTPUT
	[[ $option == --layer ]] && value=LAYER
	if [[ -n $value ]]; then
		_displayctl_value "$program" "${typed#=}" "$value"
	elif [[ $typed == -* ]]; then
		_displayctl_offer "$typed" < <(awk '/^  --/ { print $1 }' <<<"$help")
	elif [[ ${#operands[@]} -eq 0 ]]; then
		_displayctl_offer "$typed" < <(awk '/^  [a-z]/ { print $1 }' <<<"$help")
	else
		_displayctl_operand "$program" "$typed" "$help" "${operands[@]}"
	fi
}

complete -F _displayctl displayctl
