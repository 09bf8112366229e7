using System.CommandLine;
using Hil.Core.Input;

namespace Hil.Host.CommandLine;

/// <summary>The command tree, and the one place where failures become a line of text and an exit code.</summary>
internal static class HilCommand
{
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
            arguments = Create(Plugins.Load(args, parsing)).Parse(args.Length == 0 ? ["--help"] : args, parsing);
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

    public static RootCommand Create(Plugins? plugins = null) =>
        new HilRoot(plugins ?? Plugins.None)
        {
            Terminal.JsonOption,
            Terminal.VerboseOption,
            Plugins.Option,
            // The bench
            new Benches.RunCommand(),
            new Benches.CalibrateCommand(),
            new Benches.ResumeCommand(),
            new Runs.RunsCommand(),
            new Service.ServeCommand(),
            new Benches.InitCommand(),
            new Benches.DoctorCommand(),
            new Benches.SimCommand(),
            new Benches.PilotsCommand(),
            // Association
            new Association.AssociateCommand(),
            new Studies.StudyCommand(),
            // Calibration
            new Calibration.FitCommand(),
            new Calibration.PredictCommand(),
            new Steering.SteerCommand(),
            // Devices
            new Devices.ScpiCommand(),
            new Devices.ApplyCommand(),
            new Devices.TableCommand(),
            new Devices.ConformCommand(),
            new Devices.GuardCommand(),
        }.WithProcedureCommands();
}
