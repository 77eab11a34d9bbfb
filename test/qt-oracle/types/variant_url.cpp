// variant.jsonl: text to QUrl and back.
#include "value_types.h"

static void bothWays(Cases &out, const QString &text)
{
    convert(out, text, type<QUrl>());
    // The way back starts from the encoded text, because that is all a consumer has.
    if (const QUrl url(text); url.isValid())
        convert(out, QUrl::fromEncoded(url.toEncoded()), type<QString>());
}

void urlFixed(Cases &out)
{
    const QStringList authorities{
        "u@h", "u:p@h", "u:@h", ":p@h", "@h", "u:p:q@h", "a@b@h", "h:80", "h:0", "h:", "h:080", "h:65535", "h:65536", "h:-1", "h:x",
        ":80", "", "[::1]", "[::1]:8080", "[2001:DB8:0:0:0:0:0:1]", "[1:0:0:2:0:0:0:3]", "[::ffff:1.2.3.4]", "[fe80::1%25eth0]",
        "[v1.a]", "[1::2::3]", "[::1", "::1", "192.0.2.1", "192.0.513", "0xc0.0.2.01", "256.1.1.1", "a b", "a_b", "a..b", "h.", "-h",
        "%41", "a%2Fb", "h%", "bücher.de", "xn--bcher-kva.de"};
    for (const QString &authority : authorities)
        bothWays(out, "http://" + authority + "/");

    // A stray % changes how the rest of its component is read, so it has pieces of its own.
    const QStringList pieces{"%41%7e%2D%5f", "%3A%2F%3F%23%5B%5D%40", "%21%24%26%27%28%29%2a%2B%2C%3B%3D", "%C3%A9%e2%82%ac", "%FF%C3",
                             "%20%25%00%0A%7F", "%22%3C%3E%5C%5E%60%7B%7C%7D", "%", "%4%41%zz", "a b", "[x]", "é😀", "\"<>\\^`{|}",
                             "!$&'()*+,;="};
    for (const char *before : {"s://", "s://u:", "s://h/", "s://h?", "s://h#"})
        for (const QString &piece : pieces)
            bothWays(out, before + piece + (QByteArray(before).contains('h') ? "" : "@h"));

    for (const char *text : {"file:///tmp/a b.txt", "file:/tmp/a", "file://host/share", "file:///C:/a", "file:a", "file:", "FILE:///a%23b",
                             "C:\\a\\b", "/a/../b/./c", "./a:b", "a/b:c", "//h", "//h/a", "///a", "?q", "#f", "?", "#", ".", "s://h?",
                             "s://h#", "s://h/?#", "s://h//a", "s:", "s:/", "s:////a", "s:a?b?c#d#e", "a+b-c.d:x", "1a:x", ":x", "a b:x",
                             "é:x", " s://h/ ", "s://h/\t\n", "urn:isbn:0", "data:text/plain,a b"})
        bothWays(out, text);
}

void urlRandom(Cases &out, Random &r)
{
    auto piece = [&] {
        return r.word({"a", "B", "1", "~", ".", " ", "é", "%", "%20", "%2F", "%3f", "%41", "%25", "%26", "%C3%A9", "%E9", "[", "]",
                       ":", "@", "=", "&", "+", "|", "/", "?"});
    };
    auto component = [&](int chance, const char *before, const char *after) {
        return r.percent(chance) ? concat({before, piece(), piece(), r.percent(50) ? piece() : "", after}) : "";
    };
    out.fill(130, [&] {
        const QString start = r.percent(75)
            ? concat({r.word({"http:", "FTP:", "file:", ""}), "//", component(30, "", "@"),
                      r.word({"example.com", "Example.ORG", "[::1]", "192.0.2.7"}), r.word({"", "", ":8080", ":"})})
            : r.word({"", "a", "mailto:", "file:"});
        bothWays(out, concat({start, component(80, "/", ""), component(45, "?", ""), component(35, "#", "")}));
    });
}
