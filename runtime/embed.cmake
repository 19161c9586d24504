# Writes SYMBOL.c, which defines the contents of the file INPUT as a C string.
file(READ ${INPUT} digits HEX)
string(REGEX REPLACE "(................................)" "\\1\n" digits "${digits}")
string(REGEX REPLACE "([0-9a-f][0-9a-f])" "'\\\\x\\1'," characters "${digits}")
file(WRITE ${SYMBOL}.c "const char ${SYMBOL}[] = {\n${characters}0};\n")
