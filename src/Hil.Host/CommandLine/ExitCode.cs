namespace Hil.Host.CommandLine;

/// <summary>The exit codes of <c>hil</c>. 130 is what a shell reports for a program that Ctrl+C ended.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}
