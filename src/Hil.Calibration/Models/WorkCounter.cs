namespace Hil.Calibration.Models;

/// <summary>
/// The threads that a fit may use, and the arithmetic that it has done. Counting that instead of seconds keeps a fit
/// the same on every machine.
/// </summary>
internal sealed class WorkCounter(ParallelOptions parallel, Action<string>? progress = null)
{
    // About a second of work on one core.
    private const double WorkBetweenReports = 4e10;

    private long _done;
    private double _reported;

    public ParallelOptions Parallel => parallel;

    /// <summary>The work so far, in multiply-adds of a matrix product or other work that takes as long.</summary>
    public double Done => Interlocked.Read(ref _done);

    public void Add(double multiplyAdds) => Interlocked.Add(ref _done, (long)multiplyAdds);

    public void Report(string line)
    {
        _reported = Done;
        progress?.Invoke(line);
    }

    /// <summary>Shows that a long step is still running.</summary>
    public void ReportIfDue(Func<string> line)
    {
        if (Done - _reported > WorkBetweenReports)
        {
            Report(line());
        }
    }
}
