namespace Hil.Drivers.Transports;

/// <summary>A link that cannot be made or has broken, with what the user can do about it.</summary>
internal sealed class LinkException(string problem, string cure, Exception? cause = null) : IOException(problem, cause)
{
    public string Cure => cure;
}
