namespace Hil.Drivers.Controllers.Profiles;

/// <summary>Reads the parts of a frame in turn. After the first part that fails, all others are skipped.</summary>
internal ref struct FrameReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public int Position { get; private set; }

    public MatchResult Result { get; private set; } = MatchResult.Complete;

    public readonly bool IsGood => Result == MatchResult.Complete;

    private readonly ReadOnlySpan<byte> Rest => _bytes[Position..];

    /// <summary>Marks the bytes as a mismatch, unless an earlier part has failed already.</summary>
    public void Reject()
    {
        if (IsGood)
        {
            Result = MatchResult.Mismatch;
        }
    }

    /// <summary>Reads past fixed bytes, and rejects any others.</summary>
    public void Expect(scoped ReadOnlySpan<byte> literal)
    {
        if (!Rest.StartsWith(literal) && !literal.StartsWith(Rest))
        {
            Reject();
        }

        Take(literal.Length);
    }

    /// <summary>Empty unless that many bytes are there.</summary>
    public ReadOnlySpan<byte> Take(int count)
    {
        if (IsGood && Rest.Length < count)
        {
            Result = MatchResult.Incomplete;
        }

        if (!IsGood)
        {
            return [];
        }

        Position += count;
        return _bytes[(Position - count)..Position];
    }

    /// <summary>The bytes before the next occurrence of a literal.</summary>
    public ReadOnlySpan<byte> TakeUntil(scoped ReadOnlySpan<byte> literal) => TakeBefore(Rest.IndexOf(literal));

    /// <summary>The decimal digits before the next byte that is none.</summary>
    public ReadOnlySpan<byte> TakeDigits() => TakeBefore(Rest.IndexOfAnyExceptInRange((byte)'0', (byte)'9'));

    private ReadOnlySpan<byte> TakeBefore(int index) => Take(index < 0 ? Rest.Length + 1 : index);
}
