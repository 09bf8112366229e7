using System.CommandLine;

namespace Hil.Host.Benches;

/// <summary><c>hil resume</c>: continues a run on the bench that it stored.</summary>
internal sealed class ResumeCommand : Command
{
    public ResumeCommand()
        : base("resume", "Continue an interrupted calibration or run from its last committed chunk.")
    {
        Add(BenchArguments.Run);
        Add(BenchArguments.Store);
        Add(BenchArguments.Pty);
        SetAction(RunAsync);
    }

    private static async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        using var store = BenchArguments.OpenExistingStore(arguments);
        var run = store.Get(arguments.GetRequiredValue(BenchArguments.Run));
        await new RunLauncher(arguments, store).ResumeAsync(run, cancellationToken);
    }
}
