using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>Parses TOML into <see cref="TomlSection"/>s, keeping the line of every value.</summary>
internal static class TomlDocument
{
    public const int MaxCharacters = 4_000_000;

    public static TomlSection Parse(string text, string source)
    {
        if (text.Length > MaxCharacters)
        {
            throw new InputException(
                Invariant($"{source}: the file has {text.Length} characters; at most {MaxCharacters} are allowed.")
            );
        }

        TomlLimits.Check(text, source);
        var document = ParseSyntax(text, source);
        var root = new TomlSection(source, 1, "");
        Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            var names = Names(table.Name!);
            var line = LineOf(table.Name!);
            var section =
                table is TableArraySyntax
                    ? Append(Descend(root, names[..^1], line), names[^1], line)
                    : Descend(root, names, line);
            Fill(section, table.Items);
        }

        return root;
    }

    private static DocumentSyntax ParseSyntax(string text, string source)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, source, validate: true);
        }
        catch (TomlException e)
        {
            throw new InputException($"{source}: not valid TOML: {UserText.OneLine(e.Message)}", e);
        }

        if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is not { } error)
        {
            return document;
        }

        var seen = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
        throw new InputException(
            Invariant($"{source}, line {error.Span.Start.Line + 1}: {UserText.Quote(seen)} ")
                + Invariant($"is not valid TOML ({UserText.OneLine(error.Message)}). Numbers ")
                + "take a decimal point; text and units go in straight quotes."
        );
    }

    private static void Fill(TomlSection section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var names = Names(pair.Key!);
            var owner = Descend(section, names[..^1], LineOf(pair.Key!));
            owner.Add(names[^1], Convert(pair.Value!, section.Source, LineOf(pair.Key!), owner.PathOf(names[^1])));
        }
    }

    private static TomlValue Convert(ValueSyntax syntax, string source, int line, string key)
    {
        object content;
        if (syntax is InlineTableSyntax table)
        {
            var section = new TomlSection(source, line, key);
            Fill(section, table.Items.Select(item => item.KeyValue!));
            content = section;
        }
        else
        {
            content = syntax switch
            {
                StringValueSyntax text => text.Value ?? "",
                IntegerValueSyntax integer => (double)integer.Value,
                FloatValueSyntax number => number.Value,
                BooleanValueSyntax flag => flag.Value,
                ArraySyntax array => array
                    .Items.Select(
                        (item, i) =>
                            Convert(item.Value!, source, Math.Max(line, LineOf(item.Value!)), Invariant($"{key}[{i}]"))
                    )
                    .ToList(),
                _ => syntax.ToString().Trim(),
            };
        }

        return new TomlValue(source, line, key, content);
    }

    private static TomlSection Descend(TomlSection section, string[] names, int line)
    {
        foreach (var name in names)
        {
            var path = section.PathOf(name);
            var value = section.Peek(name)
                ?? section.Add(
                    name,
                    new TomlValue(section.Source, line, path, new TomlSection(section.Source, line, path))
                );
            section = (value.Content is List<TomlValue> { Count: > 0 } tables ? tables[^1] : value).Table();
        }

        return section;
    }

    private static TomlSection Append(TomlSection parent, string name, int line)
    {
        var array = parent.Peek(name)
            ?? parent.Add(name, new TomlValue(parent.Source, line, parent.PathOf(name), new List<TomlValue>()));
        var tables = array.Content as List<TomlValue> ?? throw array.Error("is given twice");
        var path = Invariant($"{parent.PathOf(name)}[{tables.Count}]");
        var section = new TomlSection(parent.Source, line, path);
        tables.Add(new TomlValue(parent.Source, line, path, section));
        return section;
    }

    private static string[] Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(part => Name(part.Key))];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
