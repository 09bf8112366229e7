using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>
/// One table of a TOML file. It remembers which keys its readers asked for, so that after reading,
/// <see cref="RejectUnknownKeys"/> can refuse the rest and name the nearest known key.
/// </summary>
internal sealed class TomlSection(string source, int line, string path)
{
    /// <summary>A key within this edit distance of a required one is reported as its misspelling.</summary>
    private const int MaxMisspellingDistance = 2;

    private readonly Dictionary<string, TomlValue> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _known = new(StringComparer.OrdinalIgnoreCase);

    public string Source => source;

    /// <summary>The keys present, for tables whose keys the user chooses.</summary>
    public IEnumerable<string> Keys => _values.Keys;

    /// <summary>The value, or null when the key is absent. Asking makes the key a known one.</summary>
    public TomlValue? this[string key]
    {
        get
        {
            _known.Add(key);
            return _values.GetValueOrDefault(key);
        }
    }

    public TomlValue Required(string key)
    {
        if (this[key] is { } value)
        {
            return value;
        }

        var misspelt = _values.Keys.FirstOrDefault(seen =>
            !_known.Contains(seen) && Spelling.Distance(seen, key) <= MaxMisspellingDistance
        );
        throw misspelt is null ? Error($"has no {key}, which it needs") : Unknown(misspelt);
    }

    /// <summary>A sub-table; an absent one reads as empty.</summary>
    public TomlSection Section(string key) => this[key]?.Table() ?? new TomlSection(source, line, PathOf(key));

    /// <summary>Takes a sub-table out, for another reader to read and check later.</summary>
    public TomlSection Detach(string key)
    {
        var section = Section(key);
        _values.Remove(key);
        return section;
    }

    /// <summary>The tables of a <c>[[key]]</c> array.</summary>
    public IReadOnlyList<TomlSection> Sections(string key, int max) =>
        this[key] is { } value ? [.. value.List(0, max, $"[[{PathOf(key)}]] tables").Select(item => item.Table())] : [];

    public InputException Error(string problem) =>
        new(Invariant($"{source}, line {line}: {(path.Length == 0 ? "the file" : path)} {problem}."));

    public void RejectUnknownKeys()
    {
        foreach (var (key, value) in _values)
        {
            if (!_known.Contains(key))
            {
                throw Unknown(key);
            }

            foreach (var item in value.Content as List<TomlValue> ?? [value])
            {
                (item.Content as TomlSection)?.RejectUnknownKeys();
            }
        }
    }

    internal string PathOf(string key) => path.Length == 0 ? UserText.OneLine(key) : $"{path}.{UserText.OneLine(key)}";

    /// <summary>The value or null, without making the key a known one.</summary>
    internal TomlValue? Peek(string key) => _values.GetValueOrDefault(key);

    internal TomlValue Add(string key, TomlValue value)
    {
        if (!_values.TryAdd(key, value))
        {
            throw value.Error("is given twice");
        }

        return value;
    }

    private InputException Unknown(string key)
    {
        var nearest = Spelling.Nearest(key, _known);
        var hint = nearest is null ? "" : $"; the nearest is {nearest}";
        return _values[key].Error($"is not a known key{hint}");
    }
}
