using System.CommandLine;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Hil.Association;
using Hil.Association.Studies;
using Hil.Core.Channels.Files;
using Hil.Core.Input;
using Hil.Host.Association;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Studies;

/// <summary><c>hil study</c>: the paper's experiments and the impairment sweeps.</summary>
internal sealed class StudyCommand : Command
{
    private readonly Argument<string> _name = new("NAME")
    {
        Description =
            "all; merge, to join the shards in --out; "
            + $"or one of {string.Join(", ", StudyRunner.All.Select(study => study.Name))}.",
    };
    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description = "A scenario file. Default: the paper's hall.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "studies",
    };
    private readonly Option<int?> _draws = CheckedOption.Count(
        "--draws",
        "Draws of the hall. Default: 10 to 100, by study.",
        1,
        StudyRunner.MaxDraws
    );
    private readonly Option<int?> _seed = CheckedOption.Count("--seed", "Instead of the file's seed.", 0, int.MaxValue);
    private readonly Option<int?> _threads = CheckedOption.Count(
        "--threads",
        "Default: one for each core. Results do not depend on it.",
        1,
        1024
    );
    private readonly Option<(int Index, int Count)?> _shard = CheckedOption.Parsed<(int, int)>(
        "--shard",
        "i/n",
        "Do only part i of n, counted from 0, and save it for hil study merge.",
        Invariant($"i/n, with i from 0 to n - 1 and n at most {StudyRunner.MaxDraws}"),
        ParseShard
    );
    private readonly AssociationArguments _association;

    public StudyCommand()
        : base("study", "Run one of the paper's experiments or an impairment sweep, and write CSV and SVG.")
    {
        Add(_name);
        Add(_scenario);
        this.AddOptions(_out, _draws, _seed, _threads, _shard);
        _association = new AssociationArguments(this, overTime: false);
        this.SetBlockingAction(Run);
    }

    private static (int Index, int Count)? ParseShard(string text)
    {
        if (
            text.Split('/') is not [var first, var second]
            || !int.TryParse(first, CultureInfo.InvariantCulture, out var index)
            || !int.TryParse(second, CultureInfo.InvariantCulture, out var count)
        )
        {
            return null;
        }

        return index >= 0 && index < count && count <= StudyRunner.MaxDraws ? (index, count) : null;
    }

    /// <summary>A bar on a terminal, and elsewhere a line at each tenth of the draws.</summary>
    private static void ShowProgress(Terminal terminal, TimeLeft timeLeft, string name, int done, int total)
    {
        var text = Invariant($"{name}: {done} of {total} draws");
        var completesTenth = done * 10 / total > (done - 1) * 10 / total;
        if (terminal.IsInteractive)
        {
            var left = timeLeft.Update(done, total) is { } time ? ", " + TimeLeft.Describe(time) : "";
            terminal.ShowBar((double)done / total, text + left);
        }
        else if (completesTenth)
        {
            terminal.Progress(text);
        }
    }

    private void Merge(ParseResult arguments, string folder, Terminal terminal)
    {
        if (arguments.GetValue(_scenario) is { } extra)
        {
            throw new InputException(
                $"hil study merge takes no {UserText.Quote(extra)}; name the folder of the shards with --out."
            );
        }

        StudyFiles.Write(folder, Shard.Merge(folder), terminal);
    }

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var name = arguments.GetRequiredValue(_name).ToLowerInvariant();
        var folder = arguments.GetRequiredValue(_out);
        if (name == "merge")
        {
            Merge(arguments, folder, terminal);
            return;
        }

        var studies = StudyRunner.Named(name);
        var (file, digest) = Load(arguments, terminal);
        StudyFiles.RequireWritable(folder);
        var shard = arguments.GetValue(_shard);
        var timeLeft = new TimeLeft(TimeProvider.System);
        var results = StudyRunner.Run(
            studies,
            file,
            arguments.GetValue(_draws),
            shard ?? (0, 1),
            (done, total) => ShowProgress(terminal, timeLeft, name, done, total),
            cancellationToken
        );
        terminal.ClearBar();
        if (shard is not var (index, count))
        {
            StudyFiles.Write(folder, [(studies, results)], terminal);
            return;
        }

        var path = new Shard(name, digest, index, count, results).Save(folder);
        if (terminal.Json)
        {
            terminal.WriteJson(new { Shard = path });
            return;
        }

        terminal.Out.WriteLine(path);
    }

    /// <summary>
    /// The scenario with the options of the command line, and a digest of all that decides the results.
    /// </summary>
    private (ScenarioFile File, string Digest) Load(ParseResult arguments, Terminal terminal)
    {
        var (file, text) = ScenarioFiles.Load(arguments.GetValue(_scenario), arguments.GetValue(_seed));
        var options = _association.Override(file.Options, arguments);
        if (file.Scenario.Channel is IChannelFile channel)
        {
            throw new InputException(
                $"{channel.Path} is one draw of one hall, and a study needs many; "
                    + "give [channel] a model, or use hil associate."
            );
        }

        if (file.Scenario.Fleet is null && file.Scenario.Uavs.All(uav => uav.ShadowingDb is not null))
        {
            terminal.Warn(
                "The scenario lists every position and all shadowing, so its draws are the same hall. "
                    + "Leave out shadowing_db to have it drawn."
            );
        }

        var version = typeof(Study).Assembly.GetName().Version;
        var settings =
            Invariant($"{version} {file.Scenario.Seed} {arguments.GetValue(_draws)} {text}")
            + Invariant($"{options.Rule} {options.Patterns} {options.Refine} {options.Probe} ")
            + Invariant($"{options.Fairness} {options.MinGain}");
        var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(settings)));
        options = options with { Threads = arguments.GetValue(_threads) ?? options.Threads };
        return (file with { Options = options }, digest);
    }
}
