using System.Text.RegularExpressions;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>What a network analyser measures, and which of its user's set-ups it starts from.</summary>
public sealed partial record AnalyserOptions
{
    private const string DefaultParameter = "S21";
    private const int HighestChannel = 500;
    private const int LongestPath = 260;
    private const string AllowedParameter = "S and two port numbers from 1 to 9, such as S21";
    private const string AllowedState = "a file name of 1 to 260 printable ASCII characters";

    /// <summary>Its keys in a bench file.</summary>
    internal static string[] Keys { get; } = ["parameter", "channel", "state", "preset", "correction"];

    /// <summary>The S-parameter that passes through the surface. Default: S21.</summary>
    public string Parameter { get; init; } = DefaultParameter;

    /// <summary>The channel whose settings and error correction are used. Default: the active one.</summary>
    public int? Channel { get; init; }

    /// <summary>A state file on the analyser, to recall first. Default: its present state is used.</summary>
    public string? State { get; init; }

    /// <summary>Presets the analyser first. Default: false.</summary>
    public bool Preset { get; init; }

    /// <summary>False measures without the channel's error correction. Default: true.</summary>
    public bool Correction { get; init; } = true;

    /// <summary>The keys of a bench file that are not at their defaults.</summary>
    internal IEnumerable<string> KeysSet()
    {
        bool[] isSet = [Parameter != DefaultParameter, Channel is not null, State is not null, Preset, !Correction];
        return Keys.Where((_, index) => isSet[index]);
    }

    /// <summary>These options, changed by the keys of a device's table.</summary>
    internal AnalyserOptions With(TomlSection table) =>
        new()
        {
            Parameter = table["parameter"] is { } parameter ? ReadParameter(parameter) : Parameter,
            Channel = table["channel"]?.Integer(1, HighestChannel) ?? Channel,
            State = table["state"] is { } state ? ReadState(state) : State,
            Preset = table["preset"]?.Flag() ?? Preset,
            Correction = table["correction"]?.Flag() ?? Correction,
        };

    /// <summary>
    /// Refuses a bad value, and a key that the driver would pass over, since it would then measure something else.
    /// </summary>
    internal void Check(string device, IReadOnlyCollection<string> keysTaken)
    {
        if (FindProblem(keysTaken) is { } problem)
        {
            throw new InputException($"{device}: {problem}.");
        }
    }

    private static bool IsPath(string text) =>
        text.Length is >= 1 and <= LongestPath && text.All(letter => letter is >= ' ' and <= '~');

    private static string ReadParameter(TomlValue value)
    {
        var name = value.Text().ToUpperInvariant();
        if (!SParameter().IsMatch(name))
        {
            throw value.Refuse(AllowedParameter);
        }

        return name;
    }

    private static string ReadState(TomlValue value)
    {
        if (!IsPath(value.Text()))
        {
            throw value.Refuse(AllowedState);
        }

        return value.Text();
    }

    [GeneratedRegex(@"^S[1-9][1-9]\z")]
    private static partial Regex SParameter();

    private string? FindProblem(IReadOnlyCollection<string> keysTaken)
    {
        if (!SParameter().IsMatch(Parameter))
        {
            return $"the parameter is {UserText.Quote(Parameter)}; it must be {AllowedParameter}";
        }

        if (State is not null && !IsPath(State))
        {
            return $"the state is {UserText.Quote(State)}; it must be {AllowedState}";
        }

        if (Channel is < 1 or > HighestChannel)
        {
            return Invariant($"the channel is {Channel}; it must be from 1 to {HighestChannel}");
        }

        if (Preset && (State is not null || Channel is not null))
        {
            return "preset discards what state and channel choose; remove one or the other";
        }

        var taken = keysTaken.Count == 0 ? "none" : string.Join(", ", keysTaken);
        return KeysSet().Except(keysTaken).FirstOrDefault() is { } key
            ? $"its driver cannot use {key}; of a network analyser's keys it takes {taken}"
            : null;
    }
}
