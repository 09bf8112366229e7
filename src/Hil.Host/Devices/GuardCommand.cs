using System.CommandLine;
using Hil.Drivers.Guarding;
using Hil.Host.CommandLine;

namespace Hil.Host.Devices;

/// <summary>
/// <c>hil guard</c>: the process that every command starts beside itself when it opens a real source.
/// </summary>
internal sealed class GuardCommand : Command
{
    public const string Verb = "guard";

    public GuardCommand()
        : base(Verb, "Switch off the sources that the parent process names, if that process dies.")
    {
        Hidden = true;
        SetAction((arguments, _) => RfGuardian.ServeAsync(HilRoot.DriversOf(arguments)));
    }

    /// <summary>A guardian with the drivers of this command line. It costs nothing until a source is opened.</summary>
    public static RfGuardian GuardianFor(ParseResult arguments)
    {
        var plugins = arguments.GetValue(Plugins.Option) ?? [];
        var pluginArguments = plugins.SelectMany(path => new[] { Plugins.Option.Name, Path.GetFullPath(path) });
        var commandLine = RfGuardian.CommandFor(typeof(GuardCommand).Assembly, [Verb, .. pluginArguments]);
        return new RfGuardian(commandLine, new Terminal(arguments));
    }
}
