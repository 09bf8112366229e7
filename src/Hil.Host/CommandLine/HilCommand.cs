using System.CommandLine;
using Hil.Core.Input;

namespace Hil.Host.CommandLine;

/// <summary>The command tree, and the one place where failures become a line of text and an exit code.</summary>
internal static class HilCommand
{
    /// <summary>The built-in commands, in the order of the help.</summary>
    internal static readonly OrderedDictionary<string, Func<Command>> Subcommands = new()
    {
        // The bench
        ["run"] = () => new Benches.RunCommand(),
        ["calibrate"] = () => new Benches.CalibrateCommand(),
        ["resume"] = () => new Benches.ResumeCommand(),
        ["runs"] = () => new Runs.RunsCommand(),
        ["serve"] = () => new Service.ServeCommand(),
        ["init"] = () => new Benches.InitCommand(),
        ["doctor"] = () => new Benches.DoctorCommand(),
        ["sim"] = () => new Benches.SimCommand(),
        ["pilots"] = () => new Benches.PilotsCommand(),
        // Association
        ["associate"] = () => new Association.AssociateCommand(),
        ["study"] = () => new Studies.StudyCommand(),
        // Calibration
        ["fit"] = () => new Calibration.FitCommand(),
        ["predict"] = () => new Calibration.PredictCommand(),
        ["steer"] = () => new Steering.SteerCommand(),
        // Devices
        ["scpi"] = () => new Devices.ScpiCommand(),
        ["apply"] = () => new Devices.ApplyCommand(),
        ["table"] = () => new Devices.TableCommand(),
        ["conform"] = () => new Devices.ConformCommand(),
        [Devices.GuardCommand.Verb] = () => new Devices.GuardCommand(),
    };

    public static async Task<int> RunAsync(
        string[] args,
        TextWriter output,
        TextWriter error,
        CancellationToken cancellationToken
    )
    {
        // "@file" is not special: a SCPI channel list or a run's name may start with it.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult arguments;
        try
        {
            var root = Create(Plugins.Load(args, parsing), args.FirstOrDefault());
            arguments = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
        }
        catch (InputException e)
        {
            await error.WriteLineAsync($"error: {UserText.OneLine(e.Message)}");
            return ExitCode.BadInput;
        }

        if (arguments.Errors is [var first, ..])
        {
            var message = first.Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal);
            await error.WriteLineAsync($"error: {UserText.OneLine(message)} See --help.");
            return ExitCode.BadInput;
        }

        try
        {
            await using var root = (HilRoot)arguments.RootCommandResult.Command;
            var configuration = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await arguments.InvokeAsync(configuration, cancellationToken);
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            await error.WriteLineAsync("interrupted");
            return ExitCode.Interrupted;
        }
        catch (Exception e)
        {
            // Parallel loops wrap their failures.
            var cause = e is AggregateException many ? many.Flatten().InnerExceptions[0] : e;
            var text = arguments.GetValue(Terminal.VerboseOption) ? cause.ToString() : UserText.OneLine(cause.Message);
            await error.WriteLineAsync($"error: {text}");
            return cause is InputException ? ExitCode.BadInput : ExitCode.Failed;
        }
    }

    /// <param name="plugins">Null when the command line names none.</param>
    /// <param name="invoked">The first argument. If it names a built-in command, no other needs to be built.</param>
    public static RootCommand Create(Plugins? plugins = null, string? invoked = null)
    {
        var root = new HilRoot(plugins) { Terminal.JsonOption, Terminal.VerboseOption, Plugins.Option };
        if (plugins is null && invoked is not null && Subcommands.TryGetValue(invoked, out var createInvoked))
        {
            root.Add(createInvoked());
            return root;
        }

        foreach (var create in Subcommands.Values)
        {
            root.Add(create());
        }

        return root.WithProcedureCommands();
    }
}
