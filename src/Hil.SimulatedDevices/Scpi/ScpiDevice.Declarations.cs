using System.Globalization;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Scpi;

// How a twin declares its commands and settings, and how it writes numbers. Patterns are spelled as in a manual.
public abstract partial class ScpiDevice
{
    private readonly CommandTable _commands = new();
    private readonly List<DeclaredSetting> _settings = [];

    /// <summary>Keysight's way: <c>+1</c> and <c>+1.23000000000E+008</c>.</summary>
    private protected virtual bool SignsNumbers => false;

    /// <summary>Every setting as text, to compare before and after a client has been.</summary>
    internal SortedDictionary<string, string> Snapshot()
    {
        lock (Gate)
        {
            return new SortedDictionary<string, string>(ListSettings().ToDictionary(), StringComparer.Ordinal);
        }
    }

    private protected virtual IEnumerable<(string Name, string Value)> ListSettings() =>
        _settings.Select(setting => (setting.Pattern, setting.Format()));

    /// <summary>Returns an action that restores the present settings.</summary>
    private protected virtual Action SaveSettings()
    {
        var restorers = _settings.ConvertAll(setting => setting.Save());
        return () => restorers.ForEach(restore => restore());
    }

    private protected static string FormatFlag(bool value) => value ? "1" : "0";

    private protected string FormatInteger(long value) =>
        value.ToString(SignsNumbers ? "+0;-0;+0" : "0", CultureInfo.InvariantCulture);

    private protected string FormatReal(double value)
    {
        if (!SignsNumbers)
        {
            return Invariant($"{value}");
        }

        // Adding zero turns a negative zero into a positive one.
        var plus = value < 0 ? "" : "+";
        return Invariant($"{plus}{value + 0.0:E11}");
    }

    /// <summary>Declares a command or a query that reads its own parameters. It hides an earlier one.</summary>
    private protected void Handle(string pattern, Action<ScpiCall> handler) => _commands.Add(pattern, handler);

    /// <summary>Takes away the commands whose patterns begin so, for a model that lacks them.</summary>
    private protected void RemoveCommands(string prefix) => _commands.Remove(prefix);

    /// <summary>Declares a command without parameters.</summary>
    private protected void Command(string pattern, Action action) =>
        Handle(pattern, call =>
        {
            call.Expect(0);
            action();
        });

    /// <summary>Declares a query without parameters.</summary>
    private protected void Query(string pattern, Func<string> answer) =>
        Handle(pattern, call => call.Expect(0).Reply(answer()));

    /// <summary>Declares a command and its query, for a value that <c>*RST</c> puts back to the initial one.</summary>
    private protected Setting<T> Setting<T>(string pattern, T initial, Func<ScpiCall, T> read, Func<T, string> format)
    {
        var setting = new Setting<T>(initial);
        Handle(pattern, call => setting.Value = read(call));
        Query(pattern + "?", () => format(setting));
        _settings.Add(new DeclaredSetting(pattern, () => format(setting), Preset: setting.Save(), setting.Save));
        return setting;
    }

    private protected Setting<double> NumberSetting(string pattern, double initial, double min, double max) =>
        Setting(pattern, initial, call => call.Expect(1).Number(0, min, max), FormatReal);

    private protected Setting<int> IntegerSetting(string pattern, int initial, int min, int max) =>
        Setting(pattern, initial, call => (int)call.Expect(1).Integer(0, min, max), value => FormatInteger(value));

    private protected Setting<bool> FlagSetting(string pattern, bool initial) =>
        Setting(pattern, initial, call => call.Expect(1).Flag(0), FormatFlag);

    /// <summary>The first keyword is the preset one. The value is the short form.</summary>
    private protected Setting<string> ChoiceSetting(string pattern, params string[] keywords)
    {
        var initial = ScpiKeyword.ShortForm(keywords[0]);
        return Setting(pattern, initial, call => call.Expect(1).Choice(0, keywords), value => value);
    }

    private sealed record DeclaredSetting(string Pattern, Func<string> Format, Action Preset, Func<Action> Save);
}
