using Hil.Core.Input;

namespace Hil.Association.Studies;

/// <summary>
/// Runs studies draw by draw. A draw depends only on the scenario and its own number, so threads and shards can take
/// any.
/// </summary>
internal static class StudyRunner
{
    public const int MaxDraws = 10_000;

    public static IReadOnlyList<Study> All { get; } =
    [.. PaperStudies.All, .. ImpairmentStudies.All, .. EchoStudies.All];

    /// <summary>The study of that name, or every one for <c>all</c>.</summary>
    public static IReadOnlyList<Study> Named(string name)
    {
        var found = All.Where(study => name == "all" || name == study.Name).ToArray();
        if (found.Length == 0)
        {
            throw new InputException(
                $"The study is {UserText.Quote(name)}; it must be all or "
                    + $"one of {string.Join(", ", All.Select(study => study.Name))}."
            );
        }

        return found;
    }

    /// <summary>Runs the studies on this shard's draws, in parallel.</summary>
    /// <param name="draws">Null for each study's own number.</param>
    /// <param name="shard">Takes the draws that leave <c>Index</c> when divided by <c>Count</c>.</param>
    /// <param name="progress">Told the draws done and the draws in all, from any thread.</param>
    public static DrawResult[] Run(
        IReadOnlyList<Study> studies,
        ScenarioFile file,
        int? draws,
        (int Index, int Count) shard,
        Action<int, int> progress,
        CancellationToken cancellationToken
    )
    {
        int[] drawIndices =
        [
            .. Enumerable
                .Range(0, draws ?? studies.Max(study => study.DefaultDraws))
                .Where(index => index % shard.Count == shard.Index),
        ];
        var results = new DrawResult[drawIndices.Length][];
        var next = -1;
        var done = 0;

        // Early draws serve more studies than late ones, so each thread takes the next as it becomes free.
        new SolverBudget(file.Options, cancellationToken).For(drawIndices.Length, _ =>
        {
            var place = Interlocked.Increment(ref next);
            var index = drawIndices[place];
            var draw = new StudyDraw(file, index, cancellationToken);
            var unfinished = studies.Where(study => index < (draws ?? study.DefaultDraws));
            results[place] = [.. unfinished.Select(study => new DrawResult(study.Name, index, [.. study.Run(draw)]))];
            progress(Interlocked.Increment(ref done), drawIndices.Length);
        });
        return [.. results.SelectMany(draw => draw)];
    }
}
