#include "expect.h"

#define EXPECT(bytes, result) expect_bytes(NULL, NULL, bytes, sizeof(bytes) - 1, result)

TEST(files_run_as_editors_save_them) {
    EXPECT("\xef\xbb\xbf'é", "é");
    EXPECT("; note\r\"a\r\nb\rc\"", "\"a\\nb\\nc\"");
    EXPECT("1\r\n2\r  (car)", "!3:3: car");
    EXPECT("#!/usr/bin/env -S midden run\n(+ 1 2)", "3");
    EXPECT("\xef\xbb\xbf#!/bin/midden\r\n4\r\n\x1a", "4");
    EXPECT("(+\u00a01\u202f2\u3000\u200b3\ufeff)", "6");
    EXPECT("(string-length \"a\u00a0b\")", "3");
    EXPECT("", "#<unspecified>");
}

TEST(utf16_and_utf32_work_with_or_without_a_mark) {
    EXPECT("\xff\xfe'\0\xe9\0\x3d\xd8\x00\xde", "é😀");
    EXPECT("\xfe\xff\0'\0\xe9\xd8\x3d\xde\x00", "é😀");
    EXPECT("'\0\xe9\0", "é");
    EXPECT("\0'\0\xe9", "é");
    EXPECT("\xff\xfe\0\0'\0\0\0\x00\xf6\x01\0", "😀");
    EXPECT("\0\0\xfe\xff\0\0\0'\0\x01\xf6\x00", "😀");
}

TEST(a_legacy_encoding_passes_in_comments_and_is_named_elsewhere) {
    EXPECT("; caf\xe9\n#| \xe9 |# 1", "1");
    EXPECT("1\n\"caf\xe9\"", "!2:5: this is not valid UTF-8: the file seems to be in a legacy");
    EXPECT("'caf\xe9", "!1:5: this is not valid UTF-8");
    EXPECT("#\\\xe9", "!1:3: this is not valid UTF-8");
}

TEST(what_is_not_program_text_is_named) {
    EXPECT("\177ELF\2\1\1\0\0", "!*a NUL byte: this is not a text file");
    EXPECT("\xff\xfe'\0\x3d\xd8", "!*nor valid UTF-16");
    EXPECT("(display “hi”)", "!1:10: this is a typographic quotation mark");
    EXPECT("#lang lazy\n1", "!1:1: Midden lacks #lang lazy");
    EXPECT("\"é😀\" y", "!1:6: unbound variable: y");
}
