# shellcheck shell=bash
# What a compiled plugin or program relies on, as sorted lines that later versions may only add to.

clang=$(command -v clang++-19 || command -v clang++)
read -r eigen < <(pkg-config --cflags eigen3 2>/dev/null || echo -I/usr/include/eigen3)

# exported_symbols LIBRARY...
exported_symbols() {
    nm --dynamic --defined-only "$@" | awk '$2 == "T" && $3 ~ /^_ZN?K?8bridge3d/ { print $3 }' | c++filt | LC_ALL=C sort -u
}

# record_layouts INCLUDE_FOLDER: one line for each type, with its size and the offset of each member.
record_layouts() {
    (cd "$1" && find bridge3d -name '*.hpp' -printf '#include <%p>\n') |
        "$clang" -std=c++20 -fsyntax-only -Xclang -fdump-record-layouts-complete -I"$1" "$eigen" -x c++ - |
        awk -v RS= '/^[^|]*\| (struct|class) bridge3d::[A-Za-z]+\n/ { gsub(/[ \n]+/, " "); print }' | LC_ALL=C sort -u
}

# declared_order INCLUDE_FOLDER: one line for each enumerator, with its value, and one for each class that has virtual
# functions, with all of them in their order.
declared_order() {
    (cd "$1" && find bridge3d -name '*.hpp' -printf '#include <%p>\n') |
        "$clang" -std=c++20 -fsyntax-only -fno-color-diagnostics -Xclang -ast-dump -Xclang -ast-dump-filter=bridge3d \
            -I"$1" "$eigen" -x c++ - | awk -F"'" '
        function last_word(text, words) { return words[split(text, words, " ")] }
        function end_enumerator() { if (enumerator) print "enum " enumerator " = " value++; enumerator = "" }
        /Decl 0x/ { end_enumerator() }
        /^[|`]-[A-Za-z]+Decl / { enum = class = "" }
        /^[|`]-EnumDecl / { enum = last_word($1) " : " $2; value = 0 }
        /^[| ] [|`]-EnumConstantDecl / && enum { enumerator = enum " " last_word($1) }
        /-value: Int / && enumerator { value = last_word($0) }
        /^[|`]-CXXRecordDecl .* definition$/ { sub(/ definition$/, ""); class = last_word($0) }
        /^[| ] [|`]-CXX(Method|Destructor)Decl / && $NF ~ / virtual/ && class {
            # Clang shows the implicit noexcept of a destructor only once a derived class has asked for it.
            virtuals[class] = virtuals[class] "; " last_word($1) ($1 ~ /DestructorDecl/ ? "" : " " $2)
        }
        END { end_enumerator(); for (class in virtuals) print "virtuals of " class virtuals[class] }' | LC_ALL=C sort -u
}
